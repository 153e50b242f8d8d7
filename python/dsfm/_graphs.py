"""Reads graphs and hypergraphs in the forms that people have them in.

SciPy and networkx are never imported: their objects are known by what they can do.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays
from ._arrays import Indices, Numbers, Starts
from ._hypergraph import HEAD, TAIL, Hypergraph, numbers_among
from ._results import Names
from .errors import Error

#: How many nodes there are, which are then the numbers from 0, or their names in order.
Nodes = int | Iterable[Any] | None


def as_graph(graph: Any, weights: Numbers = None, *, directed: bool | None = None,
             nodes: Nodes = None) -> Hypergraph:
    """Takes a graph in any of these forms.

    - A list or an array of (u, v) or (u, v, weight). Without `nodes`, the nodes are those that
      appear: whole numbers in ascending order, and other names as they first come.
    - A matrix of weights, sparse or a NumPy array. It is directed unless it is symmetric.
    - A networkx graph. `weights` may name an attribute. By default that is "weight", or else
      "capacity", where an edge that has none cannot be cut.
    - A Hypergraph.

    `weights` and `directed` override the graph's own.
    """
    if isinstance(graph, Hypergraph):
        read = graph
    elif _is_networkx(graph):
        read = _of_networkx(graph, weights if isinstance(weights, str) else None, nodes)
        weights = None if isinstance(weights, str) else weights
    elif _arrays.is_sparse(graph) or _is_dense_matrix(graph):
        read = _of_adjacency(graph, directed)
    else:
        read = _of_edge_list(graph, nodes)
    if directed is not None and directed != (read.roles is not None):
        read = replace(read, roles=_arc_roles(len(read._ends()[0])) if directed else None)
    return read if weights is None else replace(read, weights=weights)


def as_hypergraph(hypergraph: Any, weights: Numbers = None, *, nodes: Nodes = None) -> Hypergraph:
    """Takes a hypergraph in any of these forms.

    - A list of lists of nodes, a dictionary of such lists, or an array with a row of nodes for each
      edge. The nodes are ordered as in `as_graph`.
    - An incidence matrix with a row for each edge, sparse or of True and False.
    - A dictionary in the Hypergraph Interchange Format.
    - A networkx graph, or a Hypergraph.
    """
    if isinstance(hypergraph, Hypergraph) or _is_networkx(hypergraph):
        return as_graph(hypergraph, weights, nodes=nodes)
    if _arrays.is_sparse(hypergraph) or _is_table(hypergraph) and hypergraph.dtype == bool:
        rows, columns, _ = entries_of(hypergraph)
        edges, count = hypergraph.shape
        read = Hypergraph(count, _arrays.starts_of(np.bincount(rows, minlength=edges)), columns)
    elif isinstance(hypergraph, Mapping) and "incidences" in hypergraph:
        read = _of_hif(hypergraph, nodes)
    elif isinstance(hypergraph, Mapping):
        read = _of_lists(*_arrays.end_to_end(hypergraph.values(), "the edges"), nodes)
        read.edge_names = list(hypergraph)
    elif _is_table(hypergraph):
        read = _of_lists(_even_starts(*hypergraph.shape), hypergraph.reshape(-1), nodes)
    else:
        read = _of_lists(*_arrays.end_to_end(hypergraph, "the edges"), nodes)
    return read if weights is None else replace(read, weights=weights)


def as_either(graph: Any, weights: Numbers) -> Hypergraph:
    """A square sparse matrix is a graph. So is a list in which a third column is not whole."""
    if _arrays.is_sparse(graph):
        is_graph = graph.shape[0] == graph.shape[1]
    elif _is_table(graph):
        is_graph = graph.dtype.kind == "f" or _is_dense_matrix(graph)
    else:
        is_graph = isinstance(graph, list) and any(
            isinstance(edge, tuple) and len(edge) == 3 and isinstance(edge[2], (float, dict))
            for edge in graph)
    return as_graph(graph, weights) if is_graph else as_hypergraph(graph, weights)


def _is_networkx(graph: Any) -> bool:
    return hasattr(graph, "is_directed") and hasattr(graph, "adj")


def _is_table(graph: Any) -> bool:
    return isinstance(graph, np.ndarray) and graph.ndim == 2


def _is_dense_matrix(graph: Any) -> bool:
    if not _is_table(graph) or graph.shape[0] != graph.shape[1]:
        return False
    if len(graph) in (2, 3) and not np.diagonal(graph).any():
        raise Error("this array could be a list of edges or a matrix of weights; give a list of "
                    "tuples, or a sparse matrix")
    return len(graph) not in (2, 3)


def _even_starts(edges: int, pins: int) -> Starts:
    return np.arange(edges + 1, dtype=np.uintp) * np.uintp(pins)


def _arc_roles(edges: int) -> NDArray[np.uint8]:
    return np.tile(np.array([TAIL, HEAD], np.uint8), edges)


def entries_of(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The rows, columns and values of the entries that are not zero, in the order of the rows."""
    if not _arrays.is_sparse(matrix):
        rows, columns = np.nonzero(matrix)
        return rows, columns, np.asarray(matrix)[rows, columns]
    compressed = matrix.tocsr(copy=True)
    compressed.sum_duplicates()
    compressed.eliminate_zeros()
    entries = compressed.tocoo()
    return entries.row, entries.col, entries.data


def _of_adjacency(matrix: Any, directed: bool | None) -> Hypergraph:
    if matrix.shape[0] != matrix.shape[1]:
        raise Error(f"a matrix of weights must be square, and has the shape {matrix.shape}")
    rows, columns, weights = entries_of(matrix)
    is_directed = bool(directed) or (matrix != matrix.T).sum() > 0
    if not is_directed:
        rows, columns, weights = (part[rows < columns] for part in (rows, columns, weights))
    return Hypergraph(matrix.shape[0], _even_starts(len(rows), 2),
                      np.column_stack([rows, columns]).reshape(-1), weights,
                      _arc_roles(len(rows)) if is_directed else None)


def _of_networkx(graph: Any, attribute: str | None, nodes: Nodes) -> Hypergraph:
    edges = list(graph.edges(data=True))
    weights = _weights_in([data for _, _, data in edges], attribute)
    ends = [end for u, v, _ in edges for end in (u, v)]
    read = _of_lists(_even_starts(len(edges), 2), ends, list(graph) if nodes is None else nodes)
    return replace(read, weights=weights,
                   roles=_arc_roles(len(edges)) if graph.is_directed() else None)


def _weights_in(attributes: list[Mapping[str, Any]], name: str | None) -> Any:
    for key in ("weight", "capacity") if name is None else (name,):
        if any(key in data for data in attributes):
            return [data.get(key, math.inf if key == "capacity" else 1) for data in attributes]
    if name is not None and attributes:
        raise Error(f"no edge has the attribute {name!r}")
    return None


def _of_edge_list(edges: Any, nodes: Nodes) -> Hypergraph:
    weights: Any = None
    if hasattr(edges, "__array__") and np.asarray(edges).dtype != object:
        table = np.asarray(edges)
        table = table.reshape(0, 2) if table.size == 0 else table
        if table.ndim != 2 or table.shape[1] not in (2, 3):
            raise Error(f"edges must have two or three columns, and have the shape {table.shape}")
        ends: Any = table[:, :2].reshape(-1)
        weights = table[:, 2] if table.shape[1] == 3 else None
    else:
        starts, items = _arrays.end_to_end(
            np.asarray(edges) if hasattr(edges, "__array__") else edges, "edges")
        widths = set(np.diff(starts).tolist())
        if not (widths <= {2} or widths == {3}):
            raise Error("every edge must be (u, v), or every edge (u, v, weight)")
        if widths == {3}:
            weights = items[2::3]
            del items[2::3]
            if all(isinstance(data, Mapping) for data in weights):
                weights = _weights_in(weights, None)
        ends = items
    read = _of_lists(_even_starts(len(ends) // 2, 2), ends, nodes)
    return read if weights is None else replace(read, weights=weights)


def _of_hif(document: Mapping[str, Any], nodes: Nodes) -> Hypergraph:
    """By the rules that docs/formats.md gives for a file."""
    try:
        records = {record["edge"]: record for record in document.get("edges", [])}
        members: dict[Any, list[Mapping[str, Any]]] = {edge: [] for edge in records}
        for incidence in document["incidences"]:
            members.setdefault(incidence["edge"], []).append(incidence)
        starts, pins = _arrays.end_to_end(members.values(), "the incidences")
        names = [record["node"] for record in [*document.get("nodes", []), *document["incidences"]]]
        roles = [{None: TAIL | HEAD, "tail": TAIL, "head": HEAD}[pin.get("direction")]
                 for pin in pins]
        weights = [_hif_weight(records.get(edge, {})) for edge in members]
        names = list(dict.fromkeys(names))
    except (KeyError, TypeError, AttributeError) as error:
        raise Error(f"the dictionary is not in the Hypergraph Interchange Format: {error!r}") \
            from None
    is_directed = (document.get("network-type", "directed") == "directed"
                   and any(role != TAIL | HEAD for role in roles))
    read = _of_lists(starts, [pin["node"] for pin in pins], names if nodes is None else nodes)
    return replace(read, weights=weights, roles=roles if is_directed else None,
                   edge_names=list(members))


def _hif_weight(edge: Mapping[str, Any]) -> Any:
    inner = edge.get("attrs", {}).get("weight")
    own = edge.get("weight", 1)
    return inner if own == 1 and isinstance(inner, (int, float)) else own


def _of_lists(starts: Starts, pins: Any, nodes: Nodes) -> Hypergraph:
    if nodes is not None and not isinstance(nodes, Iterable):
        return Hypergraph(nodes, starts, pins)
    whole = _whole_numbers(pins) if nodes is None or isinstance(nodes, np.ndarray) else None
    names: Names
    if whole is None:
        numbers, names = _numbered_by_name(pins, nodes)
    elif isinstance(nodes, np.ndarray):
        numbers, names = numbers_among(nodes, whole, "the edges"), nodes
    else:
        numbers, names = _numbered_in_order(whole)
    count = int(numbers.max(initial=-1)) + 1 if names is None else len(names)
    return Hypergraph(count, starts, numbers, names=names)


def _whole_numbers(pins: Any) -> NDArray[Any] | None:
    if isinstance(pins, np.ndarray):
        return _arrays.indices(pins, "nodes") if pins.dtype.kind == "f" else \
            pins if pins.dtype.kind in "iu" else None
    if not all(issubclass(kind, (int, np.integer)) for kind in set(map(type, pins))):
        return None
    try:
        return np.array(pins, np.int64)
    except OverflowError:
        return None


def _numbered_in_order(pins: NDArray[Any]) -> tuple[Indices, Names]:
    """They need no names if they are all the numbers from 0."""
    if pins.size == 0 or pins.min() < 0 or pins.max() > 4 * pins.size:
        names, numbers = np.unique(pins, return_inverse=True)
        return numbers.astype(np.int32), names
    appears = np.zeros(int(pins.max()) + 1, bool)
    appears[pins] = True
    if appears.all():
        return _arrays.packed(pins, np.int32), None
    return (np.cumsum(appears, dtype=np.int32) - 1)[pins], np.flatnonzero(appears)


def _numbered_by_name(pins: Any, nodes: Iterable[Any] | None) -> tuple[Indices, Names]:
    listed = pins.tolist() if isinstance(pins, np.ndarray) else pins
    try:
        names = list(dict.fromkeys(listed) if nodes is None else nodes)
        number_of = dict(zip(names, range(len(names))))
        if len(number_of) != len(names):
            raise Error("nodes has a name twice")
        return np.fromiter(map(number_of.__getitem__, listed), np.int32, len(listed)), names
    except KeyError as error:
        raise Error(f"the edges: {error.args[0]!r} is not a node") from None
    except TypeError as error:
        raise Error(f"a node's name must be hashable: {error}") from None
