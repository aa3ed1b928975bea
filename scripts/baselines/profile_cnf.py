#!/usr/bin/env python3
"""Baseline: one CNF on CaDiCaL for each profile of block sizes. Needs python-sat."""

import sys
from collections.abc import Iterator
from functools import partial
from multiprocessing import Pool

from pysat.card import CardEnc, EncType
from pysat.formula import IDPool
from pysat.solvers import Cadical195
from question import FEASIBLE, INFEASIBLE, Question, from_command_line

Profile = tuple[int, ...]


def profiles(question: Question) -> Iterator[Profile]:
    """Fewest blocks first. A block may have an idle ADM, so only the full budget is needed."""
    requests = len(question.pairs())
    rooms = [question.gamma(size) for size in range(question.n + 1)]

    def extend(sizes: Profile, adms: int, blocks: int, room: int) -> Iterator[Profile]:
        if blocks == 0:
            if adms == 0 and room >= requests:
                yield sizes
            return
        largest = sizes[-1] if sizes else question.n
        for size in range(max(2, -(-adms // blocks)), min(largest, adms - 2 * blocks + 2) + 1):
            yield from extend((*sizes, size), adms - size, blocks - 1, room + rooms[size])

    for blocks in range(question.least_wavelengths(), question.max_adms // 2 + 1):
        yield from extend((), min(question.max_adms, blocks * question.n), blocks, 0)


class Formula:
    def __init__(self) -> None:
        self.ids = IDPool()
        self.solver = Cadical195()

    def at_most(self, literals: list[int], most: int) -> None:
        if most < len(literals):
            counter = CardEnc.atmost(literals, most, vpool=self.ids, encoding=EncType.seqcounter)
            self.solver.append_formula(counter.clauses)

    def between(self, literals: list[int], least: int, most: int) -> None:
        self.at_most(literals, most)
        self.at_most([-literal for literal in literals], len(literals) - least)

    def lexicographic(self, high: list[int], low: list[int]) -> None:
        differ: list[int] = []
        for a, b in zip(high, low, strict=True):
            same = self.ids.id(("same", a, b))
            self.solver.append_formula(
                [[*differ, a, -b], [*differ, -a, -b, same], [*differ, a, b, same]]
            )
            differ = [-same]


def has_design(question: Question, sizes: Profile) -> bool:
    formula, n, c, arcs = Formula(), question.n, question.c, question.arcs()
    rides = [{arc: formula.ids.id((arc, block)) for arc in arcs} for block in range(len(sizes))]
    adms = [[formula.ids.id((node, block)) for node in range(n)] for block in range(len(sizes))]
    spare = sum(map(question.gamma, sizes)) - len(question.pairs())
    least_load = question.mean_load() - c * (len(sizes) - 1) if n % 2 else 0
    for pair in question.pairs():
        carriers = [ride[arc] for arc in question.routes(pair) for ride in rides]
        formula.solver.add_clause(carriers)
        formula.at_most(carriers, 1)
    for block, (size, ride) in enumerate(zip(sizes, rides, strict=True)):
        formula.solver.append_formula([[-ride[a], adms[block][end]] for a in arcs for end in a])
        for link in range(n):
            formula.between([ride[arc] for arc in question.over_link(link)], least_load, c)
        formula.between(adms[block], size, size)
        formula.between(list(ride.values()), question.gamma(size) - spare, question.gamma(size))
        if block and sizes[block - 1] == size:
            formula.lexicographic(adms[block - 1], adms[block])
    leaving = (n - n // question.parts) // 2
    for node in range(n):
        formula.between([row[node] for row in adms], -(-leaving // c), len(sizes))
    # The ring is turned until the first block begins at node 0.
    formula.solver.add_clause([adms[0][0]])
    if sizes[0] < n:
        formula.solver.add_clause([-adms[0][n - 1]])
    return bool(formula.solver.solve())


def main() -> int:
    question = from_command_line(__doc__)
    with Pool(question.threads) as pool:
        answers = pool.imap_unordered(partial(has_design, question), profiles(question))
        return FEASIBLE if any(answers) else INFEASIBLE


if __name__ == "__main__":
    sys.exit(main())
