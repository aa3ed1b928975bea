// Anneals the base blocks of a design that a rotation maps to itself, by moving nodes with their arcs.
//
// usage: cyclic_gadget N C PARTS STEP SECONDS SEED SIZE...
// Node v is in part v mod PARTS (PARTS = N for odd T_N), the rotation is by STEP, and each SIZE is the
// number of nodes of one base block. Prints the whole design as JSON, or exits with 1.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>
using namespace std;

constexpr int MAX_SIZE = 16;
constexpr double HEAT = 0.24;

struct Block {
  int size;
  int position[MAX_SIZE];
  bool joined[MAX_SIZE][MAX_SIZE];
};

int n, c, parts, step;
vector<int> carried;  // how many base arcs lie in each orbit of requests
int missing;          // how many orbits have none

pair<int, int> clockwise(int u, int v) { return 2 * ((v - u + n) % n) < n ? pair{u, v} : pair{v, u}; }

// The orbit of a request under the rotation, or -1 for a pair inside a part.
int orbit(int a, int b) {
  auto [u, v] = clockwise(a, b);
  int length = (v - u + n) % n;
  return length % parts ? u % step * n + length : -1;
}

template <class Visit> void each_arc(const Block &block, Visit visit) {
  for (int i = 0; i < block.size; i++)
    for (int j = 0; j < i; j++)
      if (block.joined[i][j]) visit(i, j);
}

void tally(const Block &block, int sign) {
  each_arc(block, [&](int i, int j) {
    int o = orbit(block.position[i], block.position[j]);
    if (o < 0) return;
    missing -= carried[o] == 0;
    carried[o] += sign;
    missing += carried[o] == 0;
  });
}

// Load above C, summed over the stretches between the block's consecutive nodes.
int overload(const Block &block) {
  int rank[MAX_SIZE] = {}, change[MAX_SIZE] = {}, load = 0, excess = 0;
  for (int i = 0; i < block.size; i++)
    for (int j = 0; j < block.size; j++) rank[i] += block.position[j] < block.position[i];
  each_arc(block, [&](int i, int j) {
    if (clockwise(block.position[i], block.position[j]).first != block.position[i]) swap(i, j);
    change[rank[i]]++, change[rank[j]]--;
    load += rank[j] < rank[i];
  });
  for (int i = 0; i < block.size; i++) excess += max(0, (load += change[i]) - c);
  return excess;
}

void print(const vector<Block> &blocks) {
  vector<bool> taken(carried.size());
  const char *before_block = "{\"blocks\":[";
  for (const Block &block : blocks) {
    vector<pair<int, int>> arcs;
    each_arc(block, [&](int i, int j) {
      int o = orbit(block.position[i], block.position[j]);
      if (o >= 0 && !taken[o]) taken[o] = true, arcs.push_back(clockwise(block.position[i], block.position[j]));
    });
    for (int shift = 0; shift < n && !arcs.empty(); shift += step) {
      printf("%s", before_block), before_block = ",";
      const char *before_arc = "[";
      for (auto [u, v] : arcs) printf("%s[%d,%d]", before_arc, (u + shift) % n, (v + shift) % n), before_arc = ",";
      printf("]");
    }
  }
  puts("]}");
}

int main(int count, char **words) {
  if (count < 8) return fputs("usage: cyclic_gadget N C PARTS STEP SECONDS SEED SIZE...\n", stderr), 2;
  n = atoi(words[1]), c = atoi(words[2]), parts = atoi(words[3]), step = atoi(words[4]);
  if (n % step || (n % 2 == 0 && n / 2 % parts)) return fputs("STEP must divide N, and no request be a diameter\n", stderr), 2;
  auto deadline = chrono::steady_clock::now() + chrono::duration<double>(atof(words[5]));
  mt19937_64 random(atoi(words[6]));
  auto is_used = [](const Block &b, int v) { return find(b.position, b.position + b.size, v) != b.position + b.size; };

  carried.assign(step * n, 0);
  for (int length = 1; 2 * length < n; length++) missing += length % parts ? step : 0;
  vector<Block> blocks(count - 7, Block{});
  for (size_t b = 0; b < blocks.size(); b++)
    while (blocks[b].size < min(atoi(words[7 + b]), MAX_SIZE))
      if (int v = random() % n; !is_used(blocks[b], v)) blocks[b].position[blocks[b].size++] = v;
  vector<int> excess(blocks.size());
  int total_excess = 0;

  for (long turn = 0; missing + total_excess > 0; turn++) {
    if (turn % 4096 == 0 && chrono::steady_clock::now() > deadline) return 1;
    int b = random() % blocks.size();
    Block changed = blocks[b];
    int i = random() % changed.size, j = random() % changed.size, k = random() % changed.size;
    if (i == j) continue;
    if (random() % 2) {  // Move node i: anywhere, or to a missing length from node j.
      int o = random() % carried.size();
      while (missing && (carried[o] || o % n % parts == 0 || 2 * (o % n) > n)) o = (o + 1) % carried.size();
      int v = random() % 2 ? random() % n : (changed.position[j] + (random() % 2 ? o % n : n - o % n)) % n;
      if (is_used(changed, v)) continue;
      changed.position[i] = v;
    } else {  // Add or drop one arc, or two at one node.
      changed.joined[max(i, j)][min(i, j)] ^= true;
      if (k != i && k != j && random() % 2) changed.joined[max(i, k)][min(i, k)] ^= true;
    }
    int before = missing + excess[b], new_excess = overload(changed);
    tally(blocks[b], -1), tally(changed, +1);
    int rise = missing + new_excess - before;
    if (rise <= 0 || uniform_real_distribution<>()(random) < exp(-rise / HEAT)) {
      total_excess += new_excess - excess[b];
      blocks[b] = changed, excess[b] = new_excess;
    } else {
      tally(changed, -1), tally(blocks[b], +1);
    }
  }
  print(blocks);
}
