"""Dictionaries in the Hypergraph Interchange Format, by the rules that hold for its files."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import Starts
from ._hypergraph import BOTH, HEAD, TAIL
from .errors import Error

#: The keys that a record of each list must have, and the others that it may.
KEYS = {"nodes": ({"node"}, {"weight", "attrs"}),
        "edges": ({"edge"}, {"weight", "attrs"}),
        "incidences": ({"edge", "node"}, {"weight", "attrs", "direction"})}
ROLES = {None: BOTH, "tail": TAIL, "head": HEAD}


def parts_of(document: Mapping[str, Any]) -> tuple[list[Any], Starts, list[Any], dict[str, Any]]:
    """The nodes, where each edge starts, the pins by name, and the other fields of a Hypergraph."""
    try:
        return _parts_of(document)
    except (Error, TypeError, AttributeError) as error:
        raise Error(f"the dictionary is not in the Hypergraph Interchange Format: {error}") \
            from None


def _parts_of(document: Mapping[str, Any]) -> tuple[list[Any], Starts, list[Any], dict[str, Any]]:
    _check_keys(document, {"incidences"}, {*KEYS, "network-type", "metadata"}, "the top")
    kind = _arrays.choice(document.get("network-type", "directed"),
                          ("directed", "undirected", "asc"), "network-type")
    nodes, edges, incidences = (_records(document, name) for name in KEYS)
    weights: dict[Any, float] = {}
    for record in edges:
        if weights.setdefault(record["edge"], _weight_of(record)) != _weight_of(record):
            raise Error(f"the edge {record['edge']!r} has two weights")
    members: dict[Any, list[Mapping[str, Any]]] = {edge: [] for edge in weights}
    for incidence in incidences:
        members.setdefault(incidence["edge"], []).append(incidence)
    starts, pins = _arrays.flattened(members.values(), "the incidences")
    roles = [ROLES[pin.get("direction")] for pin in pins]
    return (list(dict.fromkeys(record["node"] for record in nodes + incidences)), starts,
            [pin["node"] for pin in pins],
            {"weights": [weights.get(edge, 1) for edge in members], "edge_names": list(members),
             "roles": roles if kind == 0 and set(roles) - {BOTH} else None})


def _check_keys(record: Mapping[str, Any], needed: set[str], others: set[str], place: str) -> None:
    for key in sorted(needed - record.keys()):
        raise Error(f"{place} has no {key!r}")
    for key in record.keys() - needed - others:
        raise Error(f"{place} has the unknown key {key!r}")


def _records(document: Mapping[str, Any], name: str) -> list[Mapping[str, Any]]:
    records = list(document.get(name, []))
    needed, others = KEYS[name]
    for i, record in enumerate(records):
        _check_keys(record, needed, others, f"{name}[{i}]")
        if any(isinstance(record[key], float) and not record[key].is_integer() for key in needed):
            raise Error(f"{name}[{i}] has an id that is not a string or a whole number")
        if record.get("direction") not in ROLES:
            raise Error(f"{name}[{i}] has a direction that is not 'head' or 'tail'")
        _arrays.number(record.get("weight", 1), f"the weight of {name}[{i}]")
    return records


def _weight_of(edge: Mapping[str, Any]) -> float:
    own, inner = edge.get("weight", 1), edge.get("attrs", {}).get("weight")
    is_number = isinstance(inner, (int, float, np.number)) and not isinstance(inner, bool)
    return float(inner if own == 1 and is_number else own)
