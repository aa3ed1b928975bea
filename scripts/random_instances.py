"""Seeded random instances with at most 8 nodes, as the JSON that `ringgroom solve` reads."""

from collections.abc import Iterator
from itertools import combinations, permutations
from random import Random
from typing import Any

ROUTINGS = ["symmetric-shortest", "shortest", "free", "unidirectional", "path"]
MAX_NODES = 8
MAX_DEMANDS = 12

Instance = dict[str, Any]


def multipartite(rng: Random, nodes: int) -> Instance:
    """The parts are dealt round the ring, or stand in any order."""
    while True:
        labels = rng.randint(2, 5)
        order = [rng.randrange(labels) for _ in range(nodes)]
        sizes = sorted((order.count(part) for part in set(order)), reverse=True)
        if len(sizes) > 1:
            return rng.choice([{"parts": sizes}, {"order": ",".join(map(str, order))}])


def listed(rng: Random, nodes: int, capacity: int, routing: str) -> Instance:
    is_directed, is_whole = routing in ("shortest", "free"), rng.random() < 1 / 3
    pairs = list((permutations if is_directed else combinations)(range(nodes), 2))
    most_units = min(rng.choice([1, 3, 6]), capacity if is_whole else 6)
    chosen = rng.sample(pairs, rng.randint(2, min(len(pairs), MAX_DEMANDS)))
    demands = [[*pair, rng.randint(1, most_units)] for pair in chosen]
    return {"n": nodes, "demands": demands} | ({"whole_demands": True} if is_whole else {})


def instances(seed: int, count: int) -> Iterator[Instance]:
    rng = Random(seed)
    for _ in range(count):
        nodes, capacity, routing = rng.randint(4, MAX_NODES), rng.randint(1, 8), rng.choice(ROUTINGS)
        is_listed = rng.random() < 1 / 2
        traffic = listed(rng, nodes, capacity, routing) if is_listed else multipartite(rng, nodes)
        instance = {"c": capacity, "routing": routing} | traffic
        if rng.random() < 1 / 3:
            instance["wavelengths"] = rng.randint(2, 6)
        if rng.random() < 1 / 5:
            instance["adms_per_wavelength"] = rng.randint(3, 6)
        yield instance
