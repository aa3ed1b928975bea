#!/usr/bin/env python3
"""Spend the machine on the open cells of the tables and on gadgets, and ship what is found.

usage: campaign.py FOLDER [--hours H] [--goals rings,small,proofs,gadgets,masters] [--jobs J]

The folder keeps a library, checkpoints and a ledger. Each find is stored at once, Ctrl-C stops the
campaign, and the same command goes on from there. At the end each new bound is proved again for the
referee in a single run, and the library is shipped: rebuild then.
"""

import argparse
import json
import os
import random
import signal
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import masters
from running import INFEASIBLE, PROJECT, add_binary_argument, binary_from, output_of
from ship_library import FEW_PARTS

# The share of the time that each goal gets.
GOALS = {"rings": 4, "small": 1, "proofs": 2, "gadgets": 3, "masters": 1}
SMALL = ("2..10", "6..20")
RINGS = ("2..10", "21..100")
# The referee takes cases with up to 24 nodes.
GRIDS = {"rings": RINGS, "small": SMALL, "proofs": ("3..10", "6..24")}
GADGET_FACTORS = [7, 8, 9, 11, 16]
# The table is made again after this many runs.
BATCH = 100


@dataclass(frozen=True)
class Task:
    goal: str
    name: str
    arguments: list[str]
    # Its share of the goal's time.
    weight: float
    # `--effort` repeats exactly. Proofs and hunts go on from their last run instead.
    limit_flag: str
    first_limit: float


class Campaign:
    def __init__(self, binary: str, folder: Path) -> None:
        self.binary, self.folder = str(Path(binary).resolve()), folder.resolve()
        self.library = self.folder / "library"
        self.library.mkdir(parents=True, exist_ok=True)
        self.ledger = self.folder / "ledger.jsonl"
        self.masters = self.folder / "masters.jsonl"
        self.seconds: Counter[str] = Counter()
        self.runs: Counter[str] = Counter()
        for line in self.ledger.read_text().splitlines() if self.ledger.exists() else []:
            try:
                self.count(json.loads(line))
            except (ValueError, KeyError, TypeError):
                print(f"{self.ledger}: skipped a damaged line", file=sys.stderr)

    def count(self, run: dict[str, Any]) -> None:
        for key in (run["goal"], run["task"]):
            self.seconds[key] += run["cpu_seconds"]
            self.runs[key] += 1

    def cells(self, grid: tuple[str, str]) -> list[dict[str, Any]]:
        table = ["table", "-c", grid[0], "-n", grid[1], "--json", "--library", str(self.library)]
        return list(json.loads(output_of([self.binary, *table])))

    def tasks(self, goal: str) -> list[Task]:
        if goal == "gadgets":
            return [
                Task(goal, f"gadget c{c}{name}", hunt, weight, "--time-limit", 300)
                for c in GADGET_FACTORS
                for name, hunt, weight in [
                    ("", ["gadget", "find", "-c", str(c)], 2),
                    (" few", ["gadget", "find", "-c", str(c), "--max-parts", str(FEW_PARTS)], 1),
                ]
            ]
        if goal == "masters":
            return self.master_tasks()
        tasks = []
        for cell in self.cells(GRIDS[goal]):
            gap, ring = cell["upper"] - cell["lower"], f"c{cell['c']}-t{cell['n']}"
            solve = ["solve", "-n", str(cell["n"]), "-c", str(cell["c"]), "--save"]
            if gap > 0 and goal == "proofs":
                solve += ["--certify", "--checkpoint", f"{ring}.checkpoint.json"]
                # The work to raise a bound grows quickly with the number of blocks.
                weight = (cell["c"] / cell["n"] ** 2) ** 2
                tasks.append(Task(goal, f"proof {ring}", solve, weight, "--time-limit", 20))
            elif gap > 0:
                effort = 1.0 if goal == "rings" else 10.0
                weight = gap / cell["lower"]
                tasks.append(Task(goal, ring, [*solve, "--find-only"], weight, "--effort", effort))
        return tasks

    def master_tasks(self) -> list[Task]:
        tasks = []
        for c, nodes, index in masters.open_questions(self.masters):
            limit = ["limit", "-c", str(c), "--nodes", str(nodes), "--index", str(index), "--json"]
            # The tables end at C = 10.
            name, weight = f"master {c} {nodes} {index}", 1 if c <= 10 else 0.25
            tasks.append(Task("masters", name, limit, weight, "--time-limit", 2))
        # A master's layers are cut from a design for its ring.
        for c, nodes in sorted({(c, nodes) for c, nodes, _ in masters.best(self.masters)}):
            solve = ["solve", "-n", str(nodes), "-c", str(c), "--save", "--find-only"]
            tasks.append(Task("masters", f"c{c}-t{nodes}", solve, 0.5, "--effort", 1))
        return tasks

    def limit(self, task: Task) -> float:
        return task.first_limit * round(1.5 ** min(self.runs[task.name], 8), 1)

    def turn(self, task: Task) -> float:
        """Least first, so that a task's time keeps in step with its weight."""
        return (self.seconds[task.name] + self.limit(task)) / task.weight

    def start(self, task: Task) -> subprocess.Popen[bytes]:
        # A new campaign must not repeat the runs of the last. A find is stored with its seed.
        flags = [task.limit_flag, f"{self.limit(task):g}", "--seed", str(random.randrange(10**4))]
        return subprocess.Popen(
            [self.binary, *task.arguments, *flags, "--threads", "1"],
            cwd=self.folder,
            env=os.environ | {"RINGGROOM_LIBRARY": str(self.library)},
            stdout=subprocess.PIPE if task.arguments[0] == "limit" else subprocess.DEVNULL,
            stderr=(self.folder / "log.txt").open("a"),
            start_new_session=True,
        )

    def record(self, task: Task, cpu_seconds: float) -> None:
        run = {"goal": task.goal, "task": task.name, "cpu_seconds": round(cpu_seconds, 2)}
        with self.ledger.open("a") as ledger:
            ledger.write(json.dumps(run) + "\n")
        self.count(run)

    def run(self, goals: list[str], hours: float, jobs: int) -> None:
        """Until the ledger shows so many CPU-hours for these goals, or a signal comes."""
        running: dict[int, tuple[Task, subprocess.Popen[bytes]]] = {}
        known: dict[str, list[Task]] = {}
        stop_reasons: list[str] = []

        def stop(reason: str) -> None:
            stop_reasons.append(reason)
            # An interrupted search stores its best design and its checkpoint.
            for pid in running:
                os.kill(pid, signal.SIGINT)

        def next_task() -> Task | None:
            busy = {task.name for task, _ in running.values()}
            for goal in sorted(goals, key=lambda goal: self.seconds[goal] / GOALS[goal]):
                if goal not in known or goal != "rings" or self.runs[goal] % BATCH == 0:
                    known[goal] = self.tasks(goal)
                if idle := [task for task in known[goal] if task.name not in busy]:
                    return min(idle, key=self.turn)
            return None

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop("stopped"))
        while True:
            has_time = sum(self.seconds[goal] for goal in goals) < 3600 * hours
            task = next_task() if has_time and len(running) < jobs and not stop_reasons else None
            if task and not stop_reasons:
                process = self.start(task)
                running[process.pid] = (task, process)
            elif running:
                pid, status, usage = os.wait4(-1, 0)
                task, process = running.pop(pid)
                process.returncode = os.waitstatus_to_exitcode(status)
                if process.stdout and process.returncode == 0:
                    masters.note(self.masters, process.stdout.read(), cast(list[str], process.args))
                self.record(task, usage.ru_utime + usage.ru_stime)
                if process.returncode in (1, 2) and not stop_reasons:
                    stop(f"{task.name} failed: see {self.folder / 'log.txt'}")
            else:
                break
        for reason in stop_reasons[:1]:
            print(reason, file=sys.stderr)

    def certify(self) -> None:
        """A bound that was reached in several runs rests on its checkpoint, so it is proved again in one."""
        for cell in self.cells(GRIDS["proofs"]):
            if cell["lower_kind"] == "recorded" and cell["checked_by"] != "referee":
                question = f"decide -n {cell['n']} -c {cell['c']} --max-adms {cell['lower'] - 1}"
                print(f"for the referee: {question}", file=sys.stderr)
                flags = ["--certify", "--save", "--library", str(self.library)]
                command = [self.binary, *question.split(), *flags]
                code = subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode
                if code != INFEASIBLE:
                    sys.exit(f"nothing is shipped, since that ended with exit code {code}")

    def report(self) -> None:
        for goal in GOALS:
            print(f"{goal}: {self.seconds[goal] / 3600:.2f} CPU-hours in {self.runs[goal]} runs")
        gaps = [cell["upper"] - cell["lower"] for cell in self.cells(SMALL)]
        print(f"N = {SMALL[1]}: {gaps.count(0)} of {len(gaps)} closed, gaps of {sum(gaps)} in all")
        excess: dict[int, list[float]] = {}
        for cell in self.cells(RINGS):
            excess.setdefault(cell["c"], []).append(cell["upper"] / cell["lower"] - 1)
        means = (f"C={c} {sum(own) / len(own):+.2%}" for c, own in excess.items())
        print(f"N = {RINGS[1]}, mean of upper over lower: {', '.join(means)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--hours", type=float, default=8, help="CPU-hours, with the earlier runs")
    parser.add_argument("--goals", default=",".join(GOALS))
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--no-ship", action="store_true", help="leave the shipped library as it is")
    add_binary_argument(parser)
    arguments = parser.parse_args()
    goals = arguments.goals.split(",")
    if unknown := [goal for goal in goals if goal not in GOALS]:
        parser.error(f"no goal is called {unknown[0]}: there are {', '.join(GOALS)}")
    campaign = Campaign(binary_from(arguments), arguments.folder)
    campaign.run(goals, arguments.hours, arguments.jobs)
    campaign.report()
    if not arguments.no_ship:
        campaign.certify()
        ship = [sys.executable, str(PROJECT / "scripts" / "ship_library.py"), str(campaign.library)]
        subprocess.run([*ship, "--binary", campaign.binary], check=True)
        masters.ship(campaign.masters)


if __name__ == "__main__":
    main()
