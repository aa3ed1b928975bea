#!/usr/bin/env python3
"""Constructs and checks a design for every N up to 1000, and tests what the manual claims of them.

It exits with 1 if a claim fails.
"""

import argparse
import json
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import Any

from running import add_binary_argument, binary_from, measure, output_of

CAPACITIES = [*range(1, 11), 15, 21, 28, 36]
PLANES_AND_SPACES = {
    15: [61, 251, 311],
    21: [97, 685, 769],
    28: [113, 127, 239, 463, 687, 799],
    36: [145, 161],
}

# The classes of N for which a block design gives the value, where that is not all of them.
BY_BLOCK_DESIGNS = {("unidirectional", 5): (5, [0, 1]), ("unidirectional", 6): (12, [1, 4])}

Costs = dict[int, int]
Verdict = tuple[bool, str]


@dataclass
class Program:
    binary: str
    library: str

    def command(self, line: str) -> list[str]:
        return [self.binary, *line.split(), "--library", self.library]

    def json(self, line: str) -> Any:
        return json.loads(output_of(self.command(f"{line} --json")))

    def measure(self, line: str) -> tuple[float, float]:
        """Seconds on the clock, and gigabytes at the peak."""
        run = measure(self.command(line), limit=120)
        if run.code != 0:
            sys.exit(f"{line} failed")
        return run.seconds, run.megabytes / 1024


def reported_c2(n: int) -> int:
    """The better of the report's closed forms for its 12/11 and 34/33 constructions."""
    p, rest = divmod(n, 4)
    cost = 6 * p * p + [0, 2 * p, 6 * p + 2, 8 * p + 3][rest]
    if rest < 2 and p % 6 in (1, 3):
        return min(cost, 34 * p * (p - 1) // 6 + [6, 8][rest] * p)
    return cost


def reported_c3(n: int) -> int:
    square, pairs = n * n // 4, n * (n - 1) // 4
    by_class = [square, pairs, square + (n + 4) // 6, square + 1, square, pairs, square + n // 6]
    by_class += [square, square + 2, pairs + 3, square + (n + 8) // 6, square + (n in (11, 35))]
    return by_class[n % 12]


def for_all(claim: str, cases: Iterable[tuple[int, bool]]) -> Verdict:
    outcomes = dict(cases)
    failed = [n for n, holds in outcomes.items() if not holds]
    detail = f"fails for N = {failed}" if failed else f"{len(outcomes)} rings"
    return not failed, f"{claim}: {detail}"


def in_classes(costs: Costs, modulus: int, *residues: int) -> Iterator[tuple[int, int]]:
    return ((n, adms) for n, adms in costs.items() if n % modulus in residues)


def small_capacities(costs: dict[int, Costs]) -> Iterator[Verdict]:
    yield for_all("C=1 is exact", ((n, a == n * (n - n % 2) // 2) for n, a in costs[1].items()))
    for c, reported in [(2, reported_c2), (3, reported_c3)]:
        cases = ((n, a <= reported(n)) for n, a in costs[c].items())
        yield for_all(f"C={c} is never above the report", cases)
    excess = {n: a + (11 * n * n - 8 * n - 3) // -32 for n, a in costs[2].items()}
    cases = ((n, above == 0) for n, above in in_classes(excess, 48, 17))
    yield for_all("C=2 meets the bound for N = 17 mod 48", cases)
    yield for_all("C=2 is within N/2 of the bound", ((n, 2 * it <= n) for n, it in excess.items()))
    cases = ((n, 4 * a == n * n) for n, a in in_classes(costs[3], 12, 8))
    yield for_all("C=3 is N^2/4 for N = 8 mod 12", cases)
    # No 3-GDD gives T_22 a group that holds T_10.
    cases = ((n, a < reported_c3(n)) for n, a in in_classes(costs[3], 12, 10) if n != 22)
    yield for_all("C=3 is below the report for N = 10 mod 12, but for 22", cases)


def triangular_capacities(costs: dict[int, Costs]) -> Iterator[Verdict]:
    for k, c in enumerate([6, 10, 15, 21, 28, 36], start=3):
        exact = [n for n, a in costs[c].items() if 2 * k * a == n * (n - 1)]
        classes = [n for n, _ in in_classes(costs[c], 4 * c, 1, 2 * k + 1)]
        wanted = PLANES_AND_SPACES.get(c, [n for n in classes if c == 6 or n <= 201])
        cases = (
            (n, n in exact and 2 * k * costs[c][n - 1] <= (n - 1) ** 2)
            for n in wanted
            if n in costs[c]
        )
        holds, text = for_all(f"C={c} is N(N-1)/{2 * k}, and at most N^2/{2 * k} one below", cases)
        missed = [n for n in classes if n not in exact]
        extent = f"exact for N = {exact}" if c > 10 else f"the classes lack N = {missed}"
        yield holds, f"{text}; {extent}"


def yardstick(routing: str, c: int, n: int) -> int:
    """The formula that the manual measures large rings against. It is not claimed as a bound."""
    pairs = n * (n - 1) // 2
    if routing == "path":
        for_two = Fraction(2 * pairs + (0 if n % 2 else n // 2), 3) + ceil(Fraction(n * n // 4, 2))
        return [(3 * n * n - 2 * n) // 4, ceil(for_two)][c - 1]
    for_three = pairs + (2 * (n % 6 == 5) if n % 2 else ceil(Fraction(n, 4)) + (n % 12 == 8))
    for_six = [
        ceil(Fraction(6 * pairs + 2 * n, 9)) + (n % 36 in (18, 27)),
        2 * pairs // 3 + 2 * (n % 12 in (7, 10)),
        (2 * pairs + n + 2) // 3,
    ][n % 3]
    for_five = 4 * (pairs // 5) + {0: 0, 1: 2, 3: 3}[pairs % 5]
    return [2 * pairs, ceil(Fraction(3 * pairs, 2)), for_three, pairs, for_five, for_six][c - 1]


def other_routings(program: Program, max_n: int) -> Iterator[Verdict]:
    def verdict(column: tuple[str, int]) -> Verdict:
        routing, c = column
        cells = program.json(f"table -c {c} -n 50..{max_n} --routing {routing}")
        ratios = {it["n"]: Fraction(it["upper"], yardstick(routing, c, it["n"])) for it in cells}
        modulus, residues = BY_BLOCK_DESIGNS.get(column, (1, [0]))
        most = {n: 1 if n % modulus in residues else Fraction(101, 100) for n in ratios}
        claim = f"{routing} C={c} is within 1%, and equal where a block design gives it"
        holds, text = for_all(claim, ((n, 1 <= ratios[n] <= most[n]) for n in ratios))
        equal, worst = sum(it == 1 for it in ratios.values()), float(max(ratios.values()) - 1)
        return holds, f"{text}; {equal} equal, at worst {worst:.2%} above"

    columns = [("unidirectional", c) for c in range(6, 0, -1)] + [("path", 1), ("path", 2)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from pool.map(verdict, columns)


def gadget_ratios(program: Program, costs: dict[int, Costs]) -> Iterator[Verdict]:
    gadgets = [entry for entry in program.json("gadget list") if entry["composes"]]
    for c in (4, 5, 7, 8, 9):
        best = min(Fraction(it["adms"], it["arcs"]) for it in gadgets if it["c"] <= c)
        ratio = Fraction(costs[c][1000], 1000 * 999 // 2)
        above = float(ratio / best - 1)
        text = f"C={c} at N=1000 has {costs[c][1000]} ADMs, {float(ratio):.4f} for each request"
        yield above <= 0.02, f"{text}, {above:.1%} above the best gadget's {best}"


def timings(program: Program) -> Iterator[Verdict]:
    lines = [f"construct -n {n} -c {c}" for c in CAPACITIES for n in range(1000, 500, -41)]
    seconds, slowest = max((program.measure(line)[0], line) for line in lines)
    yield seconds <= 2, f"the slowest of {len(lines)} runs takes {seconds:.2f} s: {slowest}"
    for n in (2501, 5001, 10001):
        seconds, gigabytes = program.measure(f"construct -n {n} -c 3")
        yield seconds <= 30 and gigabytes <= 2, f"C=3, N={n}: {seconds:.1f} s, {gigabytes:.2f} GB"


def verdicts(program: Program, max_n: int, with_timing: bool) -> Iterator[Verdict]:
    # One table for each C, so that no cell can borrow the design of a smaller C.
    def column(c: int) -> Costs:
        return {cell["n"]: cell["upper"] for cell in program.json(f"table -c {c} -n 2..{max_n}")}

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        costs = dict(zip(CAPACITIES, pool.map(column, CAPACITIES), strict=True))
    yield from small_capacities(costs)
    yield from triangular_capacities(costs)
    steps = list(pairwise(costs.values()))
    cases = ((n, all(after[n] <= before[n] for before, after in steps)) for n in costs[1])
    yield for_all("no C is worse than the one before it", cases)
    if max_n >= 1000:
        yield from gadget_ratios(program, costs)
    if with_timing:
        yield from timings(program)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_binary_argument(parser)
    parser.add_argument("--library", help="a folder of designs to use beside the shipped ones")
    parser.add_argument("--max-n", type=int, default=1000)
    parser.add_argument("--no-timing", action="store_true")
    parser.add_argument("--other-routings", action="store_true", help="instead of the default")
    args = parser.parse_args()
    all_hold = True
    with tempfile.TemporaryDirectory() as empty:
        program = Program(binary_from(args), args.library or empty)
        claims = verdicts(program, args.max_n, not args.no_timing)
        for holds, text in other_routings(program, args.max_n) if args.other_routings else claims:
            print("ok  " if holds else "FAIL", text, flush=True)
            all_hold &= holds
    return 0 if all_hold else 1


if __name__ == "__main__":
    sys.exit(main())
