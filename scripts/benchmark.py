#!/usr/bin/env python3
"""Time ringgroom beside the baselines. Run it on an idle machine.

The Python baselines need `pip install ortools python-sat`. A baseline that times out counts as the
limit, and is marked with ">". The script fails if two answers disagree.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from fractions import Fraction
from itertools import product
from pathlib import Path
from statistics import geometric_mean, median

from random_instances import city_ring, instances
from running import (
    BAD_USAGE,
    FEASIBLE,
    INFEASIBLE,
    PROJECT,
    REFEREED,
    SHIPPED,
    STALLS,
    UNKNOWN,
    Measurement,
    add_binary_argument,
    binary_from,
    measure,
)

BASELINES = PROJECT / "scripts" / "baselines"
OWN_LIMIT = 1800.0

# C, N and A.
Ring = tuple[int, int, int]
REFUTE: list[Ring] = [(4, 12, 32), (5, 14, 37), (6, 14, 36), (4, 15, 47), (6, 15, 40), (5, 15, 43)]
NEIGHBOURS: list[Ring] = [
    (3, 11, 30), (4, 13, 37), (5, 13, 34), (6, 15, 39), (7, 14, 32), (7, 15, 35), (8, 15, 34),
    (5, 16, 48), (6, 16, 44), (7, 16, 42), (9, 16, 37), (10, 16, 36), (4, 16, 55),
]  # fmt: skip
# The same, and the number of parts if the graph is not T_N.
Case = tuple[int, int, int, int | None]
FIND: list[Case] = [
    (2, 17, 95, None), (5, 14, 38, None), (7, 15, 36, None), (8, 15, 35, None), (2, 16, 66, 4),
]  # fmt: skip
LONG = [
    "decide -n 15 -c 4 --max-adms 48",
    "decide -n 20 -c 7 --max-adms 63",
    "decide -n 14 -c 3 --max-adms 49",
]
PROVED = [
    "decide --parts 4,4,4 -c 2 --max-adms 33 --all-orders",
    "solve -n 9 -c 3",
    "solve -n 10 -c 3",
    "solve -n 11 -c 3",
    "decide -n 15 -c 5 --max-adms 43",
    "decide -n 15 -c 4 --max-adms 48",
    "decide -n 16 -c 16 --routing unidirectional --max-adms 53",
]
GADGETS = [
    "gadget find -c 2 --ratio 11/16",
    "gadget find -c 4 --ratio 7/16",
    "gadget find -c 5 --ratio 5/13",
    "gadget find -c 5 --ratio 23/60",
    "gadget find -c 7 --ratio 9/28",
    "gadget find -c 8 --ratio 3/10",
    "gadget find -c 9 --ratio 5/18",
    "solve --parts 4,4,4,4 -c 2",
    "solve -n 17 -c 2",
    "solve --parts 4,4,4 -c 2",
    "decide --parts 4,4,4 -c 2 --max-adms 33 --all-orders",
]
# C, the weight, the parts, and the nodes of each base block under all rotations.
CYCLIC = [(4, 4, 9, [7]), (4, 2, 17, [7]), (5, 2, 40, [7, 8]), (7, 2, 29, [9]), (8, 2, 31, [9])]
STALL_SECONDS, MOST_OPEN = 10, 3
# The routing, C, and the largest N.
ONE_WAY = [("unidirectional", c, 14 if c < 48 else 18) for c in (2, 3, 4, 5, 6, 12, 16, 48, 64)]
ONE_WAY += [("path", 1, 14), ("path", 2, 14)]
SEEDS = range(1, 11)
CITY_SITES = [20, 24, 30, 40, 50]
# CP-SAT must be told how many wavelengths it may use: this many more than ringgroom's design has.
SPARE_WAVELENGTHS = 1


def shown(run: Measurement) -> str:
    return f"{'>' if run.timed_out else ''}{run.seconds:.3f} s {run.megabytes:4.0f} MB".rjust(19)


def require(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {what}")


def compiled(name: str, folder: str) -> str:
    program, source = f"{folder}/{name}", BASELINES / f"{name}.cpp"
    subprocess.run(["c++", "-O2", "-std=c++17", "-o", program, source], check=True)
    return program


class Bench:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.binary = binary_from(arguments)
        self.threads: int = arguments.threads
        self.limit: float = arguments.limit
        self.own_limit = max(OWN_LIMIT, 10 * self.limit)
        self.only_c: int | None = arguments.c
        self.sonet_folder: Path | None = arguments.sonet_folder

    def own(self, line: str, threads: int | None = None) -> Measurement:
        flags = ["--no-library", "--json", "--threads", str(threads or self.threads)]
        return measure([self.binary, *line.split(), *flags], self.own_limit)

    def baseline(self, name: str, case: Case, expected: int) -> Measurement:
        c, n, adms, parts = case
        flags = f"-n {n} -c {c} --max-adms {adms} --parts {parts or n} --threads {self.threads}"
        run = measure([sys.executable, str(BASELINES / f"{name}.py"), *flags.split()], self.limit)
        require(run.timed_out or run.code == expected, f"{name} exits with {run.code} on {case}")
        return run

    def race(self, cases: list[Ring]) -> None:
        """Refutations on one thread, beside the C++ pattern search."""
        print(f"{'C, N, A':12} {'ringgroom':>10} {'patterns.cpp':>13}")
        ratios = []
        with tempfile.TemporaryDirectory() as folder:
            baseline = compiled("patterns", folder)
            for c, n, adms in cases:
                line = f"decide -n {n} -c {c} --max-adms {adms} --no-library --json --threads 1"
                own = self.steady([self.binary, *line.split()], INFEASIBLE)
                theirs = self.steady([baseline, str(n), str(c), str(adms)], INFEASIBLE)
                ratios.append(theirs / own)
                label, late = f"{c}, {n}, {adms}", ">" if theirs >= self.limit else ""
                times = f"{own:8.4f} s {f'{late}{theirs:.3f}':>11} s"
                print(f"{label:12} {times} {ratios[-1]:8.1f}x", flush=True)
        print(f"geometric mean {geometric_mean(ratios):.0f}x; least {min(ratios):.1f}x")

    def speed(self) -> None:
        self.race(REFUTE)

    def neighbours(self) -> None:
        self.race(NEIGHBOURS)

    def finding(self) -> None:
        print(f"{'':24} {'ringgroom':>19} {'profile CNF':>19} {'CP-SAT':>19}")
        for case in FIND:
            c, n, adms, parts = case
            graph = f"--parts {n // parts}^{parts}" if parts else f"-n {n}"
            own = self.own(f"decide {graph} -c {c} --max-adms {adms}")
            require(own.code == FEASIBLE, f"ringgroom exits with {own.code} on {case}")
            others = [self.baseline(name, case, FEASIBLE) for name in ("profile_cnf", "cpsat")]
            ratio = min(run.seconds for run in others) / own.seconds
            label = f"C={c} {graph} A={adms}"
            print(f"{label:24}", *map(shown, [own, *others]), f"{ratio:9.1f}x", flush=True)

    def cells(self) -> None:
        """Solve each small cell, while the profile baseline only refutes one ADM less."""
        totals, memory = [0.0, 0.0], 0.0
        for c in range(2, 7):
            for n in range(6, 12):
                own = self.own(f"solve -n {n} -c {c}")
                result = json.loads(own.output)
                require(result["status"] == "optimal", f"A({c},{n}) is not closed")
                other = self.baseline("profile_cnf", (c, n, result["adms"] - 1, None), INFEASIBLE)
                totals = [totals[0] + own.seconds, totals[1] + other.seconds]
                memory = max(memory, own.megabytes)
                print(f"A({c},{n}) = {result['adms']}".ljust(14), shown(own), shown(other))
        print(f"ringgroom {totals[0]:.1f} s and {memory:.0f} MB, profile CNF {totals[1]:.1f} s")

    def scaling(self) -> None:
        """The least of three runs each, taken in turn, since a shared machine's speed drifts."""
        for line in LONG:
            pairs = [(self.own(line, threads=1), self.own(line)) for _ in range(3)]
            require(all(run.code == INFEASIBLE for pair in pairs for run in pair), line)
            one, all_threads = (min(runs, key=lambda run: run.seconds) for runs in zip(*pairs))
            print(f"{line:36}", shown(one), shown(all_threads), end=" ")
            print(f"{one.seconds / all_threads.seconds:.2f}x", flush=True)

    def refereed(self, line: str, referee: str) -> tuple[Measurement, Measurement, float]:
        """On one thread: the search with no proof, the referee, and the argument's megabytes."""
        with tempfile.TemporaryDirectory() as folder:
            proving = self.own(f"{line} --proof {folder}/proof", threads=1)
            # Without a proof, the ring orders would be asked one by one.
            search = proving if "--all-orders" in line else self.own(line, threads=1)
            argument = Path(folder) / "proof" / "argument.gz"
            check = measure(["sh", "-c", f"gunzip -c {argument} | {referee}"], self.own_limit)
            require(check.code == 0, f"the referee on {line}")
            return search, check, argument.stat().st_size / 1e6

    def proofs(self, lines: list[str] = PROVED) -> None:
        print(f"{'':58} {'search':>19} {'referee':>19}")
        with tempfile.TemporaryDirectory() as folder:
            referee, source = f"{folder}/referee", PROJECT / "src" / "referee" / "main.rs"
            subprocess.run(["rustc", "--edition", "2024", "-O", source, "-o", referee], check=True)
            for line in lines:
                search, check, megabytes = self.refereed(line, referee)
                ratio = f"{check.seconds / search.seconds:5.2f}x {megabytes:8.3f} MB packed"
                print(f"{line:58}", shown(search), shown(check), ratio, flush=True)

    def shipped(self) -> None:
        """Proves each recorded bound of the shipped library again, for the referee if it can."""
        entries = map(json.loads, SHIPPED.read_text().splitlines())
        bounds = [(e["instance"], e["lower_bound"]) for e in entries if "bound_seal" in e]
        question = "decide -n {n} -c {c} --routing {routing} --max-adms {}"
        lines = [(question.format(bound - 1, **ring), ring["routing"]) for ring, bound in bounds]
        codes = {line: self.own(f"{line} --time-limit {self.limit}").code for line, _ in lines}
        late = [line for line, code in codes.items() if code == UNKNOWN]
        for line, code in codes.items():
            require(code in (INFEASIBLE, UNKNOWN), line)
        refereed = [line for line, routing in lines if routing in REFEREED and line not in late]
        self.proofs(refereed)
        print(f"the referee confirms {len(refereed)} bounds", end=", ")
        print(f"and the engine finds {len(lines) - len(refereed) - len(late)} more again")
        for line in late:
            print(f"not settled within --limit {self.limit:g}: {line}")

    def solved(self, instance: str) -> tuple[float, bool]:
        """The time on one thread, and whether the question is settled by then."""
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "instance.json").write_text(instance)
            run = self.own(f"solve {path} --time-limit {STALL_SECONDS}", threads=1)
        return run.seconds, json.loads(run.output)["status"] in ("optimal", "infeasible")

    def stalls(self) -> None:
        """Tiny instances on which one split or another takes very long, and 1,000 random ones."""
        for instance in STALLS.read_text().splitlines():
            seconds, is_settled = self.solved(instance)
            print(f"{seconds:6.2f} s {instance[:80]}", flush=True)
            require(is_settled, instance)
        runs = [(*self.solved(it), it) for it in map(json.dumps, instances(seed=1, count=1000))]
        for seconds, is_settled, instance in sorted(runs)[-5:]:
            print(f"{seconds:6.2f} s {'' if is_settled else 'OPEN '}{instance}")
        left = sum(not is_settled for _, is_settled, _ in runs)
        print(f"{left} of {len(runs)} random ones are open; {sum(r[0] for r in runs):.0f} s in all")
        require(left <= MOST_OPEN, "too many are open")

    def routings(self) -> None:
        """Each small `compare`, and then each small ring on a unidirectional ring and a path."""
        for c, n in product(range(1, 7), range(2, 9)):
            own = self.own(f"compare -n {n} -c {c}")
            rows = json.loads(own.output)["routings"]
            require(all(row["status"] == "optimal" for row in rows), f"compare -n {n} -c {c}")
            print(f"compare -n {n} -c {c}", shown(own), *(row["adms"] for row in rows), flush=True)
        for routing, c, largest in ONE_WAY:
            line = f"solve -c {c} --routing {routing} --time-limit {STALL_SECONDS}"
            runs = [self.own(f"{line} -n {n}") for n in range(4, largest + 1)]
            results = [json.loads(run.output) for run in runs]
            require(all(result["status"] == "optimal" for result in results), line)
            slowest = max(runs, key=lambda run: run.seconds)
            print(f"{routing:14} C={c:<2}", shown(slowest), *(it["adms"] for it in results))

    def gadgets(self) -> None:
        for line in GADGETS:
            own = self.own(line)
            result = json.loads(own.output)
            print(f"{line:54}", shown(own), result["status"], result["adms"], flush=True)

    def steady(self, command: list[str], code: int) -> float:
        """The time of a run that repeats exactly; of a short one, the least of several."""
        runs = [measure(command, self.limit)]
        runs += [measure(command, self.limit) for _ in range(15 if runs[0].seconds < 0.1 else 0)]
        require(all(run.timed_out or run.code == code for run in runs), " ".join(command))
        return min(run.seconds for run in runs)

    def base_blocks(self) -> None:
        """Medians on one thread. Only the baseline and --base-blocks are told the sizes."""
        with tempfile.TemporaryDirectory() as folder:
            baseline = compiled("cyclic_gadget", folder)
            starts = self.steady([baseline], BAD_USAGE), self.steady([self.binary, "--version"], 0)
            print(f"starting a process: baseline {starts[0]:.4f} s, ringgroom {starts[1]:.4f} s")
            for c, weight, parts, sizes in (it for it in CYCLIC if self.only_c in (None, it[0])):
                n, graph = weight * parts, f"-c {c} --parts {weight}^{parts}"
                words = [[n, c, parts, 1, 2 * self.limit, seed, *sizes] for seed in SEEDS]
                theirs = median(self.steady([baseline, *map(str, it)], 0) for it in words)
                print(f"{graph}: baseline {'>' if theirs >= self.limit else ''}{theirs:.4f} s")
                told = f"--symmetry rotate:1 --base-blocks {','.join(map(str, sizes))}"
                line = f"decide {graph} --max-adms {n * sum(sizes)} --no-library --json --threads 1"
                for name, flags in (("--base-blocks", told), ("plain", "")):
                    lines = [f"{line} {flags} --seed {seed}".split() for seed in SEEDS]
                    own = median(self.steady([self.binary, *it], FEASIBLE) for it in lines)
                    net = (theirs - starts[0]) / (own - starts[1])
                    ratios = f"{theirs / own:.1f}x, or {net:.1f}x without the start"
                    print(f"  {name:14} {own:.4f} s  {ratios}", flush=True)

    def limits(self) -> None:
        for routing in ("symmetric-shortest", "free"):
            for c in range(1, 17):
                own = self.own(f"limit -c {c} --routing {routing}")
                limit = json.loads(own.output)
                gap = float(Fraction(limit["upper"]) - Fraction(limit["lower"]))
                print(f"C={c:<2} {routing:18}", shown(own), f"{limit['lower']:>7} + {gap:.6f}")

    def sonet(self) -> None:
        if self.sonet_folder is None:
            sys.exit("name the folder of CSPLib's SONET files with --sonet-folder")
        totals = [0.0, 0.0]
        for path in sorted(self.sonet_folder.glob("*.txt")):
            own = self.own(f"solve {path}")
            command = [sys.executable, str(BASELINES / "sonet_cpsat.py"), str(path)]
            other = measure([*command, str(self.threads)], self.limit)
            answer = {field: json.loads(own.output)[field] for field in ("status", "adms")}
            require(other.timed_out or json.loads(other.output) == answer, path.name)
            totals = [totals[0] + own.seconds, totals[1] + other.seconds]
            print(f"{path.name:14}", shown(own), shown(other), *answer.values(), flush=True)
        print(f"ringgroom {totals[0]:.1f} s, CP-SAT {totals[1]:.1f} s")

    def cities(self) -> None:
        """Rings with hubs, beside CP-SAT with the same time and threads."""
        rings = [f"{PROJECT / 'instances' / 'metro-30.csv'} -c 16"]
        with tempfile.TemporaryDirectory() as folder:
            for seed, sites in enumerate(CITY_SITES, 1):
                (path := Path(folder) / f"city-{sites}").write_text(json.dumps(city_ring(seed, sites)))
                rings.append(str(path))
            for ring in rings:
                own = json.loads(self.own(f"solve {ring} --time-limit {self.limit}").output)
                (path := Path(folder) / "instance.json").write_text(json.dumps(own["instance"]))
                words = [path, len(own["blocks"]) + SPARE_WAVELENGTHS, self.threads, self.limit]
                command = [sys.executable, str(BASELINES / "ring_cpsat.py"), *map(str, words)]
                other = json.loads(measure(command, OWN_LIMIT).output)
                ranges = (f"{it['lower_bound']} to {it['adms']}" for it in (own, other))
                print(f"{Path(ring).name:20}", " ringgroom {}, CP-SAT {}".format(*ranges), flush=True)
                require(own["lower_bound"] <= (other["adms"] or own["adms"]), ring)


SUITES: dict[str, Callable[[Bench], None]] = {
    "speed": Bench.speed,
    "neighbours": Bench.neighbours,
    "finding": Bench.finding,
    "cells": Bench.cells,
    "scaling": Bench.scaling,
    "proofs": Bench.proofs,
    "shipped": Bench.shipped,
    "gadgets": Bench.gadgets,
    "base-blocks": Bench.base_blocks,
    "limits": Bench.limits,
    "sonet": Bench.sonet,
    "cities": Bench.cities,
    "stalls": Bench.stalls,
    "routings": Bench.routings,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", nargs="?", choices=SUITES, default="speed")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument(
        "--limit", type=float, default=60, help="seconds for each baseline run or shipped bound"
    )
    parser.add_argument("-c", type=int, help="for base-blocks: only this grooming factor")
    parser.add_argument("--sonet-folder", type=Path)
    add_binary_argument(parser)
    arguments = parser.parse_args()
    SUITES[arguments.suite](Bench(arguments))


if __name__ == "__main__":
    main()
