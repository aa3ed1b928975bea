#!/usr/bin/env python3
"""Merge a library folder into the designs that are built into the binary.

usage: ship_library.py LIBRARY_DIR [--binary PATH]

Shipped are the tournaments that no construction beats, and for each C the best composing gadget
for each small number of parts and every gadget that beats all those with fewer parts. A recorded
bound is shipped only if it was certified. Rebuild afterwards.
"""

import argparse
import json
from fractions import Fraction
from itertools import groupby
from typing import Any

from running import PROJECT, add_binary_argument, binary_from, output_of

SHIPPED = PROJECT / "src" / "library" / "shipped.jsonl"
FEW_PARTS = 9
KEPT_FIELDS = [
    "format", "name", "instance", "status", "adms", "lower_bound", "certified",
    "command", "bound_command", "bound_seal", "blocks",
]  # fmt: skip

Entry = dict[str, Any]


def ratio(entry: Entry) -> Fraction:
    return Fraction(entry["adms"], entry["arcs"])


def worth_shipping(entries: list[Entry]) -> list[Entry]:
    """Of the entries for one C."""
    kept = sorted((e for e in entries if set(e["parts"]) == {1}), key=lambda e: e["arcs"])
    gadgets = [e for e in entries if e["composes"]]
    gadgets.sort(key=lambda e: (len(e["parts"]), ratio(e), e["parts"]))
    record = None
    for parts, same in groupby(gadgets, key=lambda e: len(e["parts"])):
        best, *others = same
        if parts <= FEW_PARTS or record is None or ratio(best) < record:
            kept.append(best)
            record = min(ratio(best), record or ratio(best))
        if parts <= FEW_PARTS:
            # A lighter gadget composes for more N, even if a heavier one is better.
            lighter = [e for e in others if e["parts"][0] < best["parts"][0]]
            kept.extend(lighter[:1] + [e for e in lighter[1:] if e["parts"][0] == 2])
    return kept


def shipped_form(document: Entry) -> Entry:
    if "bound_seal" in document and not document["certified"]:
        for field in ("bound_seal", "bound_command", "lower_bound"):
            del document[field]
        document["status"] = "feasible"
    return {field: document[field] for field in KEPT_FIELDS if field in document}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library")
    add_binary_argument(parser)
    arguments = parser.parse_args()
    gadget = [binary_from(arguments), "gadget"]
    flags = ["--json", "--library", arguments.library]

    def constructed(entry: Entry) -> int:
        ring = ["-n", str(len(entry["parts"])), "-c", str(entry["c"])]
        return int(json.loads(output_of([gadget[0], "construct", *ring, *flags]))["adms"])

    entries = json.loads(output_of([*gadget, "list", *flags]))
    entries = [e for e in entries if e["routing"] == "symmetric-shortest" and "-n" not in e["name"]]
    lines = []
    for _, same in groupby(sorted(entries, key=lambda e: e["c"]), key=lambda e: e["c"]):
        for entry in worth_shipping(list(same)):
            if set(entry["parts"]) == {1} and entry["adms"] > constructed(entry):
                continue
            document = json.loads(output_of([*gadget, "show", entry["name"], *flags]))
            lines.append(json.dumps(shipped_form(document), separators=(",", ":")) + "\n")
    SHIPPED.write_text("".join(lines))
    print(f"{len(lines)} entries in {SHIPPED.relative_to(PROJECT)}")


if __name__ == "__main__":
    main()
