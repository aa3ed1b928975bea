#!/usr/bin/env python3
"""Baseline: CP-SAT on listed demands under the default routing. Needs ortools.

usage: ring_cpsat.py FILE WAVELENGTHS THREADS SECONDS    Prints the cost and the bound as JSON.
The bound holds only for designs with at most that many wavelengths, which can only flatter it.
"""

import json
import sys
from itertools import pairwise
from math import ceil
from pathlib import Path

from ortools.sat.python import cp_model


def main() -> None:
    instance = json.loads(Path(sys.argv[1]).read_text())
    n, c, demands = instance["n"], instance["c"], instance["demands"]
    ways = [
        (demand, start, end)
        for demand, (u, v, _) in enumerate(demands)
        for start, end in ((u, v), (v, u))
        if 2 * ((end - start) % n) <= n
    ]
    model = cp_model.CpModel()
    adms = [[model.new_bool_var("") for _ in range(n)] for _ in range(int(sys.argv[2]))]
    amounts = [{way: model.new_int_var(0, c, "") for way in ways} for _ in adms]
    for demand, (_, _, units) in enumerate(demands):
        model.add(sum(row[way] for row in amounts for way in ways if way[0] == demand) == units)
    for has_adm, row in zip(adms, amounts, strict=True):
        for (demand, *ends), amount in row.items():
            for end in ends:
                model.add(amount <= min(c, demands[demand][2]) * has_adm[end])
        for node in range(n):
            passing = (x for (_, u, v), x in row.items() if (node - u) % n < (v - u) % n)
            model.add(sum(passing) <= c)
            for side in (1, 2):
                model.add(sum(x for way, x in row.items() if way[side] == node) <= c * has_adm[node])
    for more, fewer in pairwise(adms):
        model.add(sum(more) >= sum(fewer))
    model.minimize(sum(map(sum, adms)))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = int(sys.argv[3])
    solver.parameters.max_time_in_seconds = float(sys.argv[4])
    has_design = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    cost = round(solver.objective_value) if has_design else None
    print(json.dumps({"adms": cost, "lower_bound": ceil(solver.best_objective_bound - 1e-6)}))


if __name__ == "__main__":
    main()
