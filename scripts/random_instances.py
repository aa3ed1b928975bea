"""Seeded random instances, as the JSON that `ringgroom solve` reads."""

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
    """Tiny ones of every kind."""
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


def city_ring(seed: int, nodes: int, capacity: int = 16) -> Instance:
    """Three hubs serve the other sites, which also have light traffic among themselves."""
    rng = Random(seed)
    hubs = rng.sample(range(nodes), 3)
    others = [node for node in range(nodes) if node not in hubs]
    units = {pair: rng.randint(12, 28) for pair in combinations(sorted(hubs), 2)}
    for site in others:
        by_distance = sorted(hubs, key=lambda hub: min((hub - site) % nodes, (site - hub) % nodes))
        for hub, most in zip(by_distance, (12, 4)):
            units[min(site, hub), max(site, hub)] = rng.randint(1, most)
    for pair in rng.sample(list(combinations(others, 2)), len(others)):
        units[pair] = rng.randint(1, 3)
    return {"n": nodes, "c": capacity, "demands": [[*pair, it] for pair, it in units.items()]}


def in_finer_units(instance: Instance, factor: int) -> Instance:
    """About the same traffic, counted in units that are `factor` times smaller."""
    rng = Random(factor)
    demands = [[u, v, factor * units - rng.randrange(factor)] for u, v, units in instance["demands"]]
    return {**instance, "c": factor * instance["c"], "demands": demands}
