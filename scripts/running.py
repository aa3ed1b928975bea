"""Building the binary, and running commands with their time and memory measured."""

import argparse
import os
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
SHIPPED = PROJECT / "data" / "designs.jsonl"
STALLS = PROJECT / "tests" / "samples" / "stalls.jsonl"
# Exit codes.
UNKNOWN, BAD_USAGE, FEASIBLE, INFEASIBLE = 0, 2, 10, 20
# The routings that the referee knows.
REFEREED = ["symmetric-shortest", "unidirectional"]


@dataclass
class Measurement:
    seconds: float
    megabytes: float
    code: int
    output: str
    timed_out: bool


def add_binary_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--binary", help="a ringgroom binary [default: build the release one]")


def binary_from(arguments: argparse.Namespace) -> str:
    if arguments.binary:
        return str(arguments.binary)
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=PROJECT, check=True)
    return str(PROJECT / "target" / "release" / "ringgroom")


def output_of(command: list[str]) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def measure(command: list[str], limit: float) -> Measurement:
    """Run the command, and kill it and its children after `limit` seconds."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.DEVNULL, start_new_session=True
        )
        timer = threading.Timer(limit, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Measurement(
            min(seconds, limit),
            usage.ru_maxrss / 1024,
            process.returncode,
            output.read(),
            seconds >= limit,
        )
