#!/usr/bin/env python3
"""Baseline: CP-SAT on one SONET file, with demands that may be split. Needs ortools.

usage: sonet_cpsat.py FILE THREADS    Prints the status and the cost as JSON.
"""

import json
import sys
from itertools import pairwise
from pathlib import Path

from ortools.sat.python import cp_model


def main() -> None:
    lines = Path(sys.argv[1]).read_text().splitlines()
    header, *columns = [[int(word) for word in line.split()] for line in lines if line.strip()]
    nodes, rings, capacity, most_adms, _ = header
    model = cp_model.CpModel()
    adms = [[model.new_bool_var("") for _ in range(nodes)] for _ in range(rings)]
    amounts = [[model.new_int_var(0, units, "") for units in columns[2]] for _ in range(rings)]
    for demand, (u, v, units) in enumerate(zip(*columns, strict=True)):
        model.add(sum(row[demand] for row in amounts) == units)
        has_both = [model.new_bool_var("") for _ in range(rings)]
        model.add_bool_or(has_both)
        for flag, on_ring, row in zip(has_both, adms, amounts, strict=True):
            model.add_implication(flag, on_ring[u - 1])
            model.add_implication(flag, on_ring[v - 1])
            model.add(row[demand] <= units * flag)
    for on_ring, row in zip(adms, amounts, strict=True):
        model.add(sum(row) <= capacity)
        model.add(sum(on_ring) <= most_adms)
    for high, low in pairwise(adms):
        model.add(sum((high[node] - low[node]) * 2**node for node in range(nodes)) >= 0)
    model.minimize(sum(adm for on_ring in adms for adm in on_ring))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = int(sys.argv[2])
    status = solver.status_name(solver.solve(model)).lower()
    cost = round(solver.objective_value) if status == "optimal" else None
    print(json.dumps({"status": status, "adms": cost}))


if __name__ == "__main__":
    main()
