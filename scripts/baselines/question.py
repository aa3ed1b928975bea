"""The question that the baselines answer, and their command line.

They exit as `ringgroom decide` does: 10 if there is a design, and 20 if there is none.
"""

import argparse
import math
from dataclasses import dataclass
from itertools import combinations

FEASIBLE, INFEASIBLE = 10, 20

Arc = tuple[int, int]


@dataclass(frozen=True)
class Question:
    n: int
    c: int
    max_adms: int
    parts: int
    threads: int

    def pairs(self) -> list[Arc]:
        return [(u, v) for u, v in combinations(range(self.n), 2) if (v - u) % self.parts]

    def length(self, arc: Arc) -> int:
        return (arc[1] - arc[0]) % self.n

    def routes(self, pair: Arc) -> list[Arc]:
        return [arc for arc in (pair, (pair[1], pair[0])) if 2 * self.length(arc) <= self.n]

    def arcs(self) -> list[Arc]:
        return [arc for pair in self.pairs() for arc in self.routes(pair)]

    def over_link(self, link: int) -> list[Arc]:
        return [arc for arc in self.arcs() if (link - arc[0]) % self.n < self.length(arc)]

    def mean_load(self) -> int:
        return math.ceil(sum(self.length(self.routes(p)[0]) for p in self.pairs()) / self.n)

    def least_wavelengths(self) -> int:
        is_uneven = self.parts == self.n and self.n % 4 == 0
        return math.ceil((self.mean_load() + is_uneven) / self.c)

    def gamma(self, p: int) -> int:
        k = (math.isqrt(8 * self.c + 1) - 1) // 2
        r = self.c - k * (k + 1) // 2
        return min(p * (p - 1) // 2, k * p + r * p // (k + 1) - (p == 2 * k + 2 and r > 0))


def from_command_line(description: str | None) -> Question:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("-n", type=int, required=True)
    parser.add_argument("-c", type=int, required=True)
    parser.add_argument("--max-adms", type=int, required=True)
    parser.add_argument("--parts", type=int, help="this many equal parts, dealt round the ring")
    parser.add_argument("--threads", type=int, default=1)
    given = parser.parse_args()
    return Question(given.n, given.c, given.max_adms, given.parts or given.n, given.threads)
