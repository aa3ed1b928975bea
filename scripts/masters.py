"""The campaign's masters: which to look for, and which to ship."""

import json
import math
from contextlib import suppress
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from running import PROJECT

SHIPPED = PROJECT / "data" / "masters.jsonl"
# For each C, the percentage above the limit from which a master loses to gadgets and other masters.
# For the other C up to 16, small gadgets meet the limit.
FACTORS = {5: 1, 7: 3, 8: 3, 9: 2, 11: 3, 12: 3, 13: 3, 14: 2, 16: 2}
RINGS = range(24, 101, 2)
# With a larger index, the search for labels would seldom end in time, in any field.
LARGEST_INDEX = {5: 8, 7: 8, 8: 8, 9: 6, 11: 5, 12: 5, 13: 5, 14: 4, 16: 4}
# More blocks are seldom found, and need too large a field.
MOST_BLOCKS = 4

# C, the nodes and the index.
Question = tuple[int, int, int]


def fewest_adms(c: int, arcs: Fraction, blocks: Fraction) -> Fraction:
    """The count of docs/limit.md."""
    k = (math.isqrt(8 * c + 1) - 1) // 2
    return (arcs + (2 * (k - (c - k * (k + 1) // 2)) + 3) * blocks) / (k + 1)


def is_useful(question: Question, ratio: Fraction) -> bool:
    c, _, index = question
    limit = fewest_adms(c, Fraction(1), Fraction(1, 4 * c))
    return index <= LARGEST_INDEX[c] and 100 * ratio <= (100 + FACTORS[c]) * limit


def question_of(master: dict[str, Any]) -> Question:
    return master["c"], master["nodes"], Fraction(master["blocks"][0]["weight"]).denominator


def best(found: Path) -> dict[Question, dict[str, Any]]:
    """Of those that are shipped or in this file, the cheapest useful one for each question."""
    masters = []
    for path in filter(Path.exists, (SHIPPED, found)):
        for line in path.read_text().splitlines():
            # The machine may have stopped in the middle of a line.
            with suppress(ValueError):
                masters.append(json.loads(line))
    cheapest: dict[Question, dict[str, Any]] = {}
    for master in sorted(masters, key=lambda it: Fraction(it["upper"])):
        if is_useful(question_of(master), Fraction(master["upper"])):
            cheapest.setdefault(question_of(master), master)
    return cheapest


def open_questions(found: Path) -> list[Question]:
    """Those for which counting allows a useful master that is better than the known one."""
    known, questions = best(found), []
    for question in product(FACTORS, RINGS, range(2, max(LARGEST_INDEX.values()) + 1)):
        c, nodes, index = question
        arcs = Fraction(index * (nodes // 2 - 1))
        blocks = math.ceil(arcs / (4 * c))
        least = math.ceil(fewest_adms(c, arcs, Fraction(blocks))) / arcs
        is_met = question in known and Fraction(known[question]["upper"]) == least
        if blocks <= MOST_BLOCKS and is_useful(question, least) and not is_met:
            questions.append(question)
    return questions


def note(found: Path, certificate: bytes, command: list[str]) -> None:
    master = json.loads(certificate) | {"command": " ".join(["ringgroom", *command[1:]])}
    if is_useful(question_of(master), Fraction(master["upper"])):
        with found.open("a") as file:
            file.write(json.dumps(master, separators=(",", ":")) + "\n")


def ship(found: Path) -> None:
    masters = [master for _, master in sorted(best(found).items())]
    SHIPPED.write_text("".join(json.dumps(it, separators=(",", ":")) + "\n" for it in masters))
    print(f"{len(masters)} masters in {SHIPPED.relative_to(PROJECT)}")
