#!/usr/bin/env python3
"""Run benchmark rows with each finder and split switched off, to show where each one wins.

A row is some questions on one thread. Its score is their total time, and the sum of the gaps
that they leave between bound and design. Each figure is the median over a few seeds.
"""

import argparse
import json
import math
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from random_instances import city_ring, in_finer_units, instances
from running import STALLS, add_binary_argument, binary_from, measure

SEEDS = [1, 2, 3]
# A question that should be settled is given up after this long.
SETTLE = "--time-limit 8"
# One that stays open gets this much work, which repeats exactly.
IMPROVE = "--effort 2"

ON_RINGS = "base-blocks partial-designs request-moves beam"
ON_OTHER_ROUTINGS = "request-moves beam"
SPLITS = "frames exact-cover node-types profile-formulas whole-formula"
ON_TRAFFIC = "greedy repacking request-moves block-prices node-types profile-formulas"


@dataclass
class Row:
    name: str
    lines: list[str]
    # Those that take part in it.
    techniques: str


def one(line: str, limit: str, techniques: str) -> Row:
    return Row(line, [f"{line} {limit}"], techniques)


def rows(folder: Path, sonet_folder: Path | None) -> list[Row]:
    def solving(name: str, instance: object) -> str:
        (folder / name).write_text(json.dumps(instance))
        return f"solve {folder / name}"

    tiny = [solving(f"tiny-{i}", it) for i, it in enumerate(instances(seed=1, count=150))]
    stalls = STALLS.read_text().splitlines()
    tiny += [solving(f"stall-{i}", json.loads(it)) for i, it in enumerate(stalls)]
    cells = [f"solve -n {n} -c {c} {SETTLE}" for c in range(2, 7) for n in range(6, 12)]
    sonet = [f"solve {it} {SETTLE}" for it in sorted(sonet_folder.glob("*.txt"))] if sonet_folder else []
    return [
        Row("30 small cells", cells, f"patterns greedy {ON_RINGS}"),
        Row("156 tiny instances", [f"{it} --time-limit 2" for it in tiny], f"{SPLITS} request-moves repacking beam"),
        Row("6 stalls --certify", [f"{it} --certify {SETTLE}" for it in tiny[-len(stalls) :]], "whole-formula"),
        Row("SONET", sonet, f"frames {ON_TRAFFIC}"),
        Row("SONET --certify", [f"{it} --certify" for it in sonet], "node-types"),
        one("solve -n 16 -c 2", SETTLE, f"exact-cover patterns {ON_RINGS}"),
        one("solve -n 12 -c 2", SETTLE, f"exact-cover patterns {ON_RINGS}"),
        one("decide -n 17 -c 2 --max-adms 95", SETTLE, f"exact-cover {ON_RINGS}"),
        one("decide -n 14 -c 5 --max-adms 38", SETTLE, ON_RINGS),
        one("decide -n 15 -c 8 --max-adms 35", SETTLE, ON_RINGS),
        one("solve -n 15 -c 6", SETTLE, ON_RINGS),
        one("solve --parts 4^4 -c 2", SETTLE, f"exact-cover profile-formulas {ON_RINGS}"),
        one("solve --parts 4^3 -c 2", SETTLE, f"frames exact-cover profile-formulas {ON_RINGS}"),
        one("solve --parts 2^6 -c 5", SETTLE, "exact-cover profile-formulas"),
        one("decide --parts 4^3 -c 2 --max-adms 33 --certify", SETTLE, "exact-cover profile-formulas"),
        one("decide --parts 2^29 -c 7 --max-adms 522", SETTLE, "base-blocks partial-designs"),
        one("solve -n 8 -c 4 --routing free", SETTLE, f"{SPLITS} {ON_OTHER_ROUTINGS}"),
        one("solve -n 8 -c 3 --routing shortest", SETTLE, f"{SPLITS} {ON_OTHER_ROUTINGS}"),
        one("solve -n 14 -c 5 --routing unidirectional", SETTLE, ON_OTHER_ROUTINGS),
        one("solve -n 14 -c 2 --routing path", SETTLE, ON_OTHER_ROUTINGS),
        one("solve -n 20 -c 7", IMPROVE, ON_RINGS),
        one("solve -n 43 -c 6", IMPROVE, ON_RINGS),
        one("solve --parts 3^11 -c 7", IMPROVE, ON_RINGS),
        one("solve --parts 100,120,130,150 -c 7", "--effort 0.2", "greedy"),
        one("solve --parts 5,6,7,8 -c 4", IMPROVE, ON_RINGS),
        one("solve -n 13 -c 4 --routing free", IMPROVE, ON_OTHER_ROUTINGS),
        one("solve -n 19 -c 9 --routing unidirectional", IMPROVE, ON_OTHER_ROUTINGS),
        one("solve -n 18 -c 4 --routing path", IMPROVE, ON_OTHER_ROUTINGS),
        Row("rings of 12 and 16 sites with hubs", [f"{solving(f'city-{n}', city_ring(1, n))} {IMPROVE}" for n in (12, 16)], ON_TRAFFIC),
        Row("a ring of 30 sites with hubs", [f"{solving('city-30', city_ring(3, 30))} {IMPROVE}"], ON_TRAFFIC),
        Row("20 sites with hubs and C=192", [f"{solving('fine-20', in_finer_units(city_ring(3, 20), 12))} {IMPROVE}"], "repacking request-moves"),
    ]  # fmt: skip


def score(binary: str, row: Row, flags: str) -> tuple[float, float]:
    def with_seed(seed: int) -> tuple[float, float]:
        seconds, gaps = 0.0, 0.0
        for line in row.lines:
            words = f"{line} {flags} --seed {seed} --threads 1 --no-library --json".split()
            run = measure([binary, *words], limit=600)
            result = json.loads(run.output)
            seconds += run.seconds
            if result["status"] == "unknown":
                # A `solve` that has no design at all could cost anything.
                gaps += 1 if "max_adms" in result else math.inf
            elif result["status"] == "feasible" and "max_adms" not in result:
                gaps += result["adms"] - result["lower_bound"]
        return seconds, gaps

    # Many questions even out their luck by themselves.
    runs = [with_seed(seed) for seed in (SEEDS if len(row.lines) < 10 else SEEDS[:1])]
    return median(run[0] for run in runs), median(run[1] for run in runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", default="", help="only the rows whose names match this pattern")
    parser.add_argument("--only", nargs="*", help="only these techniques")
    parser.add_argument("--sonet-folder", type=Path)
    add_binary_argument(parser)
    arguments = parser.parse_args()
    binary = binary_from(arguments)
    with tempfile.TemporaryDirectory() as folder:
        for row in rows(Path(folder), arguments.sonet_folder):
            if not (row.lines and re.search(arguments.rows, row.name)):
                continue
            seconds, gap = score(binary, row, "")
            print(f"{row.name:44} {seconds:7.3f} s, gap {gap:g}", flush=True)
            for name in row.techniques.split():
                if arguments.only is None or name in arguments.only:
                    slower, wider = score(binary, row, f"--without {name}")
                    figures = f"{slower:7.3f} s, gap {wider:g} {slower / seconds:8.2f}x"
                    print(f"  without {name:34} {figures}", flush=True)


if __name__ == "__main__":
    main()
