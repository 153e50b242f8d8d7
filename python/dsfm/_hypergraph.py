"""Graphs and hypergraphs in flat arrays, with the caller's names for their nodes."""

from __future__ import annotations

import reprlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays
from ._arrays import Indices, Reals, Starts
from ._results import Names
from ._tables import labels_of
from .errors import Error

#: What a pin is to a directed edge, which is cut when a tail is in the set and a head is not.
TAIL, HEAD, BOTH = 1, 2, 3


@dataclass(eq=False, repr=False)
class Hypergraph:
    """Edge i joins the nodes pins[starts[i]:starts[i + 1]], which count from 0.

    Every function that takes a graph or a hypergraph takes this too, with no work in Python.
    `weights` has one for each edge, and an infinite one must not be cut. `roles` has 1 for a tail,
    2 for a head and 3 for both, for each pin; without it there are no directions. Results use
    `names`, if there are any. `as_graph` and `as_hypergraph` make one from other forms.
    """

    nodes: int
    starts: Starts
    pins: Indices
    weights: Reals | None = None
    roles: NDArray[np.uint8] | None = None
    names: Names = None
    edge_names: Names = None

    def __post_init__(self) -> None:
        self.nodes = _arrays.count(self.nodes, "nodes")
        starts = _arrays.as_array(self.starts, "starts")
        if starts.dtype.kind not in "iu":
            starts = _arrays.indices(starts, "starts")
        self.starts = _arrays.flat(_arrays.packed(starts, np.uintp), "starts")
        if self.starts.size == 0:
            raise Error("starts must have one more entry than there are edges")
        self.pins = _arrays.index_list(self.pins, "pins")
        if self.weights is not None:
            self.weights = _arrays.spread(self.weights, (self.edges,), "weights")
        if self.roles is not None:
            roles = _arrays.as_array(self.roles, "roles")
            if roles.dtype != np.uint8:
                roles = _arrays.indices(roles, "roles").clip(0, BOTH + 1)
            self.roles = _arrays.flat(_arrays.packed(roles, np.uint8), "roles")
        if self.names is not None and not isinstance(self.names, np.ndarray):
            self.names = list(self.names)
        if self.names is not None and len(self.names) != self.nodes:
            raise Error(f"there are {len(self.names)} names for {self.nodes} nodes")

    @property
    def edges(self) -> int:
        return len(self.starts) - 1

    def __repr__(self) -> str:
        kind = "undirected" if self.roles is None else "directed"
        return f"Hypergraph(nodes={self.nodes}, edges={self.edges}, pins={self.pins.size}, {kind})"

    def numbers_of(self, nodes: Any) -> Indices:
        """The numbers of one node, of several, or of those that a mask marks."""
        return self._numbers_of(nodes, "nodes")

    def _numbers_of(self, nodes: Any, name: str) -> Indices:
        if getattr(nodes, "dtype", None) == bool and (labels := labels_of(nodes)) is not None:
            if self.names is None or labels != list(range(self.nodes)) or (
                    set(labels) == set(self.names)):
                nodes = list(compress(labels, nodes))
                return self._numbers_of(nodes, name) if self.names is not None else np.flatnonzero(
                    np.isin(np.arange(self.nodes), nodes)).astype(np.int32)
        is_mask = getattr(nodes, "dtype", None) == bool or (
            isinstance(nodes, list) and set(map(type, nodes)) == {bool})
        if is_mask or self.names is None:
            numbers = _arrays.members_of(nodes, (self.nodes,), name)
            if (outside := numbers[(numbers < 0) | (numbers >= self.nodes)]).size:
                raise Error(f"{name}: {outside[0]} is not a node")
            return numbers
        if isinstance(self.names, np.ndarray) and self.names.dtype.kind in "iu":
            return numbers_among(self.names, _arrays.as_array(nodes, name).reshape(-1), name)
        is_one = _is_key(nodes, self._number_of)
        is_list = isinstance(nodes, Iterable) and not isinstance(nodes, (str, bytes))
        try:
            return np.fromiter(map(self._number_of.__getitem__,
                                   nodes if is_list and not is_one else [nodes]), np.int32)
        except (KeyError, TypeError) as error:
            raise Error(f"{name}: {reprlib.repr(error.args[0])} is not a node") from None

    @cached_property
    def _number_of(self) -> dict[Any, int]:
        return {} if self.names is None else numbers_by_name(self.names)

    def _is_graph(self) -> bool:
        """Whether every edge has two pins, and with directions a tail and then a head."""
        return (self.pins.size == 2 * self.edges and self.starts[0] == 0
                and bool((np.diff(self.starts) == 2).all())
                and (self.roles is None
                     or self.roles.tobytes() == bytes([TAIL, HEAD]) * self.edges))

    def _ends(self) -> tuple[Indices, Reals]:
        """For a graph: two ends for each edge, with a tail first, and its weight."""
        weights = np.ones(self.edges) if self.weights is None else self.weights
        if self._is_graph():
            return self.pins.reshape(-1, 2), weights
        sizes = np.diff(self.starts)  # A file's loop has one pin.
        if self.starts[0] or self.starts[-1] != self.pins.size or not np.isin(sizes, (1, 2)).all():
            raise Error("every edge must have two ends")
        places = np.stack([self.starts[:-1], self.starts[1:] - np.uintp(1)], 1)
        if self.roles is not None:
            roles = self.roles[places]
            if ((np.sort(roles) != (TAIL, HEAD)).any(axis=1) & (sizes == 2)).any():
                raise Error("in a directed graph, every edge must have one tail and one head")
            places = np.where(roles[:, :1] == HEAD, places[:, ::-1], places)
        return self.pins[places], weights


def _is_key(value: Any, mapping: Mapping[Any, Any]) -> bool:
    try:
        return value in mapping
    except TypeError:  # It cannot be hashed.
        return False


def numbers_by_name(names: Collection[Any]) -> dict[Any, int]:
    number_of = dict(zip(names, range(len(names))))
    if len(number_of) != len(names):
        raise Error("two nodes have the same name")
    return number_of


def numbers_among(names: NDArray[Any], wanted: NDArray[Any], name: str) -> Indices:
    """The place of each wanted name in an array of names."""
    order = np.argsort(names, kind="stable")
    places = np.searchsorted(names, wanted, sorter=order)
    found = places < len(names)
    found[found] = names[order[places[found]]] == wanted[found]
    if not found.all():
        raise Error(f"{name}: {wanted[~found][0]} is not a node")
    return order[places].astype(np.int32)
