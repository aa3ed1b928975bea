#!/usr/bin/env python3
"""Baseline: one OR-Tools CP-SAT model, with the paper's gamma as a cut. Needs ortools.

It allows one wavelength more than the least. That guess favours it: its "infeasible" holds only
for so many.
"""

import sys
from itertools import pairwise

from ortools.sat.python import cp_model
from question import FEASIBLE, INFEASIBLE, from_command_line


def main() -> int:
    question = from_command_line(__doc__)
    n, c, arcs = question.n, question.c, question.arcs()
    model = cp_model.CpModel()
    rides, sizes = [], []
    for _ in range(-(-question.mean_load() // c) + 2):
        ride = {arc: model.new_bool_var("") for arc in arcs}
        adms = [model.new_bool_var("") for _ in range(n)]
        for node, adm in enumerate(adms):
            model.add(sum(ride[arc] for arc in question.over_link(node)) <= c)
            for end in (0, 1):
                here = [ride[arc] for arc in arcs if arc[end] == node]
                model.add(sum(here) <= c * adm)
                for literal in here:
                    model.add_implication(literal, adm)
        has_size = [model.new_bool_var("") for _ in range(n + 1)]
        model.add_exactly_one(has_size)
        model.add(sum(adms) == sum(p * flag for p, flag in enumerate(has_size)))
        room = sum(question.gamma(p) * flag for p, flag in enumerate(has_size))
        model.add(sum(ride.values()) <= room)
        rides.append(ride)
        sizes.append(sum(adms))
    for pair in question.pairs():
        model.add_exactly_one(ride[arc] for arc in question.routes(pair) for ride in rides)
    for larger, smaller in pairwise(sizes):
        model.add(larger >= smaller)
    model.add(sum(sizes) <= question.max_adms)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = question.threads
    return INFEASIBLE if solver.solve(model) == cp_model.INFEASIBLE else FEASIBLE


if __name__ == "__main__":
    sys.exit(main())
