#!/usr/bin/env python3
"""Merge a library folder into the designs that are built into the binary.

usage: ship_library.py LIBRARY_DIR [--binary PATH]

Shipped are the tournaments that no construction beats, the nearly best gadgets for each C, and the other
composing gadgets that nothing makes redundant. Under the other routings, all multipartite graphs are
shipped. A name that has been shipped stays. Where the referee knows the routing, a recorded bound is
shipped only if it checked it. Rebuild afterwards.
"""

import argparse
import json
from fractions import Fraction
from operator import le
from typing import Any

from running import PROJECT, REFEREED, SHIPPED, add_binary_argument, binary_from, output_of

DEFAULT = "symmetric-shortest"
FEW_PARTS = 9
# A gadget that is further above the best for its C is not worth its bytes.
LEAST_USEFUL = Fraction(115, 100)
# One that is this near the best is inflated for rings of other sizes than its rivals are.
NEARLY_BEST = Fraction(102, 100)
# Rings of these sizes have their blocks packed, as src/library/packed.rs describes.
PACKED = range(21, 257)
KEPT_FIELDS = [
    "format", "name", "instance", "status", "adms", "lower_bound", "certified",
    "checked_by", "command", "bound_command", "bound_seal", "group", "base_blocks", "blocks",
    "directions", "packed",
]  # fmt: skip

Entry = dict[str, Any]


def ratio(entry: Entry) -> Fraction:
    return Fraction(entry["adms"], entry["arcs"])


def makes_redundant(other: Entry, gadget: Entry) -> bool:
    """Few parts and few nodes both let a gadget compose for more rings."""
    own, others = (
        (e["c"], ratio(e), len(e["parts"]), sum(e["parts"])) for e in (gadget, other)
    )
    if own[2] <= FEW_PARTS:
        return others[2] == own[2] and others != own and all(map(le, others, own))
    # With many parts, a smaller graph is no reason to keep a worse gadget.
    return all(map(le, others[:3], own[:3])) and others < own


def worth_shipping(entries: list[Entry]) -> list[Entry]:
    gadgets = [e for e in entries if e["composes"]]
    best = {e["c"]: e for e in sorted(gadgets, key=lambda e: (ratio(e), e["arcs"]), reverse=True)}
    released = {json.loads(line)["name"] for line in SHIPPED.read_text().splitlines()}

    def is_wanted(entry: Entry) -> bool:
        if entry["name"] in released or is_ring(entry):
            return True
        if not entry["composes"] or ratio(entry) > ratio(best[entry["c"]]) * LEAST_USEFUL:
            return False
        is_nearly_best = ratio(entry) <= ratio(best[entry["c"]]) * NEARLY_BEST
        return is_nearly_best or not any(makes_redundant(e, entry) for e in gadgets)

    kept = [e | {"released": e["name"] in released} for e in entries if is_wanted(e)]
    return sorted(kept, key=lambda e: (e["c"], e["composes"], len(e["parts"]), e["parts"]))


def packed(block: list[list[int]], ring: int) -> str:
    nodes = sorted({node for request in block for node in request})
    ways = [[u, v] for u in nodes for v in nodes if 0 < 2 * ((v - u) % ring) <= ring]
    bits = "".join(str(int(way in block)) for way in ways)
    digits = (int(bits[at : at + 4].ljust(4, "0"), 2) for at in range(0, len(bits), 4))
    return bytes(nodes).hex() + ":" + "".join(f"{digit:x}" for digit in digits)


def is_ring(entry: Entry) -> bool:
    return bool(entry["routing"] == DEFAULT and set(entry["parts"]) == {1})


def shipped_form(document: Entry, is_packed: bool) -> Entry:
    needs_referee = document["instance"]["routing"] in REFEREED
    if "bound_seal" in document and needs_referee and document.get("checked_by") != "referee":
        for field in ("bound_seal", "bound_command", "lower_bound", "checked_by"):
            document.pop(field, None)
        document |= {"status": "feasible", "certified": False}
    if "base_blocks" in document:
        del document["blocks"]
    if is_packed:
        blocks = document.pop("base_blocks", None) or document.pop("blocks")
        document["packed"] = " ".join(packed(it, document["instance"]["n"]) for it in blocks)
    return {field: document[field] for field in KEPT_FIELDS if field in document}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library")
    add_binary_argument(parser)
    arguments = parser.parse_args()
    gadget = [binary_from(arguments), "gadget"]
    flags = ["--json", "--library", arguments.library]

    entries = json.loads(output_of([*gadget, "list", *flags]))
    plain = [e for e in entries if e["routing"] == DEFAULT and "-n" not in e["name"]]
    others = [e for e in entries if e["routing"] != DEFAULT]
    constructed: dict[tuple[int, int], int] = {}
    for c in {e["c"] for e in plain if is_ring(e)}:
        sizes = ",".join(str(len(e["parts"])) for e in plain if is_ring(e) and e["c"] == c)
        cells = json.loads(output_of([gadget[0], "table", "-c", str(c), "-n", sizes, *flags]))
        constructed |= {(c, cell["n"]): cell["upper"] for cell in cells}
    lines = []
    for entry in worth_shipping(plain) + sorted(others, key=lambda e: (e["routing"], e["c"])):
        nodes = sum(entry["parts"])
        is_new_ring = is_ring(entry) and not entry["released"]
        if is_new_ring and entry["adms"] > constructed[entry["c"], nodes]:
            continue
        document = json.loads(output_of([*gadget, "show", entry["name"], *flags]))
        if "demands" not in document["instance"]:
            document = shipped_form(document, is_ring(entry) and nodes in PACKED)
            lines.append(json.dumps(document, separators=(",", ":")) + "\n")
    SHIPPED.write_text("".join(lines))
    print(f"{len(lines)} entries in {SHIPPED.relative_to(PROJECT)}")


if __name__ == "__main__":
    main()
