"""Reads graphs and hypergraphs in the forms that people have them in.

SciPy and networkx are never imported: their objects are known by what they can do. Where data could
be in either of two forms, it is refused, or a warning says which was taken.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import chain, compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _hif, _tables
from ._arrays import Indices, Numbers, Starts
from ._hypergraph import HEAD, TAIL, Hypergraph, numbers_among, numbers_by_name
from ._results import Names
from .errors import Error, warn

#: How many nodes there are, which are then the numbers from 0, or their names in order.
Nodes = int | Iterable[Any] | None


def as_graph(graph: Any, weights: Numbers = None, *, directed: bool | None = None,
             nodes: Nodes = None) -> Hypergraph:
    """Takes a graph in any of these forms.

    - A list or an array of (u, v) or (u, v, weight), or a dictionary from (u, v) to the weight.
      Without `nodes`, the nodes are those that appear: whole numbers in ascending order, and other
      names as they first come.
    - A data frame, by its columns' names as a file would be read, or else by their places.
    - A matrix of weights: sparse, dense or a labelled frame. It is directed unless it is symmetric.
      So is a dictionary that gives each node a list of neighbours, or a dictionary of weights.
    - A networkx graph, whose nodes keep their order. An edge without a weight weighs 1, and one
      without a capacity cannot be cut.
    - A Hypergraph.

    `weights` may name a column or an attribute. It and `directed` override the graph's own. With
    directed=False each arc becomes an edge, so two opposite arcs add up. A matrix and a Hypergraph
    have their own number of nodes, and `nodes` can only name them.
    """
    graph, weights = _plain(graph, weights, directed, nodes)
    if isinstance(weights, str) and not (_is_networkx(graph) or _is_edge_view(graph)
                                         or isinstance(graph, Mapping)):
        raise Error(f"this graph has no attributes or named columns, such as {weights!r}")
    if isinstance(graph, Hypergraph):
        read = _named(graph, nodes)
    elif _is_networkx(graph):
        read = _of_networkx(graph, weights, nodes)
    elif _arrays.is_sparse(graph) or _is_dense_matrix(graph):
        read = _named(_of_adjacency(graph, directed), nodes)
    elif _is_edge_view(graph):
        # A multigraph's view has a key in each edge, unless it is called.
        read = _of_edge_list(graph() if callable(graph) else graph, weights, nodes)
        directed = type(graph).__name__.startswith(("In", "Out")) if directed is None else directed
    elif isinstance(graph, Mapping) and _lists_neighbours(graph):
        read = _of_neighbours(graph, weights, directed, nodes)
    elif isinstance(graph, Mapping):
        if not all(isinstance(edge, tuple) and len(edge) == 2 for edge in graph):
            raise Error("a graph's dictionary must take each edge (u, v) to its weight")
        read = _of_edge_list(list(graph), None, nodes)
        read = replace(read, weights=_tables.weights_in(list(graph.values()), weights))
    else:
        read = _of_edge_list(graph, weights, nodes)
    if directed is not None and directed != (read.roles is not None):
        ends, _ = read._ends()
        read = replace(read, starts=_even_starts(len(ends), 2), pins=ends.reshape(-1),
                       roles=_arc_roles(len(ends)) if directed else None)
    return read if weights is None or isinstance(weights, str) else replace(read, weights=weights)


def as_hypergraph(hypergraph: Any, weights: Numbers = None, *, nodes: Nodes = None) -> Hypergraph:
    """Takes a hypergraph in any of these forms.

    - A list of lists of nodes, a dictionary of such lists, or an array with a row of nodes for each
      edge. The nodes are ordered as in `as_graph`.
    - A data frame, as in `as_graph`, or with the columns of an edge and its members.
    - An incidence matrix with a row for each edge, sparse or of True and False.
    - A dictionary in the Hypergraph Interchange Format.
    - A networkx graph, or a Hypergraph.
    """
    given, weights = _plain(hypergraph, weights, None, nodes)
    if isinstance(given, Hypergraph) or _is_networkx(given) or _is_edge_view(given):
        return as_graph(given, weights, nodes=nodes)
    if _arrays.is_sparse(given) or _is_table(given) and given.dtype == bool:
        rows, columns, _ = entries_of(given)
        starts = _arrays.starts_of(np.bincount(rows, minlength=given.shape[0]))
        read = _named(Hypergraph(given.shape[1], starts, columns), nodes)
    elif isinstance(given, Mapping) and "incidences" in given:
        names, starts, pins, rest = _hif.parts_of(given)
        read = replace(_of_lists(starts, pins, names if nodes is None else nodes), **rest)
    elif isinstance(given, Mapping):
        read = _of_lists(*_arrays.flattened(given.values(), "the edges"), nodes)
        read.edge_names = list(given)
    else:
        read = _of_rows(given, nodes)
    return read if weights is None else replace(read, weights=weights)


def as_either(graph: Any, weights: Numbers) -> Hypergraph:
    """For the functions that take both. A square matrix is a graph."""
    graph, weights = _plain(graph, weights, None, None)
    if _arrays.is_sparse(graph):
        is_graph = graph.shape[0] == graph.shape[1]
    elif isinstance(graph, Mapping):
        is_graph = (all(isinstance(weight, _tables.NUMBERS) for weight in graph.values())
                    or all(isinstance(own, Mapping) and own.keys() <= graph.keys()
                           for own in graph.values())
                    or _has_weighted_neighbours(graph))
    else:
        is_graph = (_is_dense_matrix(graph) and (_is_table(graph) or _is_typical(np.array(graph)))
                    or _has_weights(graph, weights))
    return as_graph(graph, weights) if is_graph else as_likely_hypergraph(graph, weights)


def as_likely_hypergraph(given: Any, weights: Numbers = None, *, nodes: Nodes = None) -> Hypergraph:
    """For a caller who has not said that it is no graph."""
    read = as_hypergraph(given, weights, nodes=nodes)
    if isinstance(given, Mapping) and "incidences" not in given and len(given) > 1:
        members = set(range(read.nodes) if read.names is None else read.names)
        has_itself = any(key in own for key, own in given.items() if not isinstance(own, Iterator))
        if 2 * len(members & given.keys()) > len(members) and not has_itself:
            warn("each list is read as one edge, but may be the neighbours of its key; say which "
                 "with dsfm.as_graph(lists) or dsfm.as_hypergraph(lists)")
    elif _is_table(given) and given.dtype != bool and 2 <= len(given) <= 3 < given.shape[1]:
        if len(given) == 2 or len(set(given[0].tolist())) < given.shape[1]:
            warn("each row is read as one edge, but the rows may be the edges' two ends; give the "
                 "array's transpose for that, or else dsfm.as_hypergraph(rows)")
    return read


def _lists_neighbours(graph: Mapping[Any, Any]) -> bool:
    has_pairs = all(isinstance(key, tuple) and len(key) == 2 for key in graph)
    return all(isinstance(own, Iterable) and not isinstance(own, str)
               and (not has_pairs or all(other in graph for other in own))
               for own in graph.values()) and any(map(len, graph.values()))


def _has_weighted_neighbours(graph: Mapping[Any, Any]) -> bool:
    """A dictionary of dictionaries of numbers, of which some are for other keys."""
    return (all(isinstance(own, Mapping)
                and all(isinstance(weight, _tables.NUMBERS) for weight in own.values())
                for own in graph.values())
            and any(other in graph for own in graph.values() for other in own))


def _of_neighbours(graph: Mapping[Any, Any], weights: Any, directed: bool | None,
                   nodes: Nodes) -> Hypergraph:
    arcs = [(node, other) for node, own in graph.items() for other in own]
    data = [graph[node][other] if isinstance(graph[node], Mapping) else 1 for node, other in arcs]
    read = _of_lists(_even_starts(len(arcs), 2), list(chain.from_iterable(arcs)),
                     list(dict.fromkeys(chain(graph, *arcs))) if nodes is None else nodes)
    own = _tables.weights_in(data, weights) or [1] * len(arcs)
    tails, heads = read.pins[0::2], read.pins[1::2]
    is_symmetric = not directed and (sorted(zip(tails.tolist(), heads.tolist(), own))
                                     == sorted(zip(heads.tolist(), tails.tolist(), own)))
    kept = (tails <= heads) | (not is_symmetric)
    return replace(_of_ends(read.nodes, tails[kept], heads[kept], np.array(own)[kept],
                            not is_symmetric), names=read.names)


def _has_weights(rows: Any, weights: Numbers) -> bool:
    """Whether rows of three are (u, v, weight), and not three nodes."""
    if _is_table(rows) and rows.dtype != object:
        if rows.shape[1] != 3 or rows.dtype.kind not in "iuf" or not len(rows):
            return False
        is_sure = (rows[:, 2] != np.floor(rows[:, 2])).any() or np.isinf(rows[:, 2]).any()
    elif isinstance(rows, (list, tuple, np.ndarray)) and len(rows) and all(
            isinstance(row, (list, tuple, np.ndarray)) and len(row) == 3 for row in rows):
        ends, thirds = {type(row[0]) for row in rows}, {type(row[2]) for row in rows}
        if not all(issubclass(kind, (int, float, np.number, Mapping)) for kind in thirds):
            return False
        is_sure = any(not issubclass(kind, (int, np.integer)) for kind in ends ^ thirds)
    else:
        return False
    if not is_sure and weights is None:
        raise Error("each row could be (u, v, weight) or three nodes; say which with "
                    "dsfm.as_graph(rows) or dsfm.as_hypergraph(rows)")
    return bool(is_sure)


def _plain(graph: Any, weights: Any, directed: bool | None, nodes: Nodes) -> tuple[Any, Any]:
    """Reads a data frame by its names, and makes an array of the like, and a list of an iterator.
    Returns the weights too, unless they have been used."""
    if isinstance(graph, (str, bytes, os.PathLike)):
        raise Error(f"{graph!r} is not a graph; dsfm.io.read_hypergraph reads a file")
    if isinstance(graph, Iterator):
        return list(graph), weights
    if isinstance(graph, np.ma.MaskedArray):
        return _arrays.as_array(graph, "the graph"), weights
    if _tables.is_frame(graph) and (read := _of_frame(graph, weights, directed, nodes)):
        return read, None
    if hasattr(graph, "__array__") and not _arrays.is_sparse(graph):
        array = np.asarray(graph)
        return array.tolist() if array.dtype.names else array, weights
    return graph, weights


def _of_frame(given: Any, weights: Any, directed: bool | None, nodes: Nodes) -> Hypergraph | None:
    """None if its names say nothing."""
    if matrix := _tables.labelled_matrix(given):
        read, names = _of_adjacency(_arrays.as_array(matrix[0], "the matrix"), directed), matrix[1]
        order = _of_lists(_even_starts(1, len(names)), names, names if nodes is None else nodes)
        return replace(read, nodes=order.nodes, pins=order.pins[read.pins], names=order.names,
                       weights=read.weights if weights is None else weights)
    frame = _tables.Frame(given, weights)
    is_marks = all(column.dtype == bool for column in frame.columns)
    if is_marks and frame.names != list(range(len(frame.names))):
        rows = [list(compress(frame.names, row)) for row in np.asarray(given).tolist()]
        return replace(_of_rows(rows, frame.names if nodes is None else nodes), weights=weights)
    if frame.format == "graph":
        return replace(_of_edge_list(frame.ends(), None, nodes), weights=frame.weights)
    if frame.format == "auto":
        return None
    groups, own = frame.groups()
    return replace(_of_lists(*_arrays.flattened(groups.values(), "the edges"), nodes), weights=own,
                   edge_names=None if frame.format == "edges" else list(groups))


def _is_networkx(graph: Any) -> bool:
    return hasattr(graph, "is_directed") and hasattr(graph, "adjacency")


def _is_edge_view(graph: Any) -> bool:
    return type(graph).__module__.startswith("networkx") and "Edge" in type(graph).__name__


def _is_table(graph: Any) -> bool:
    return isinstance(graph, np.ndarray) and graph.ndim == 2


def _is_dense_matrix(graph: Any) -> bool:
    """Square numbers, in an array or in lists, whose rows have not the length of an edge."""
    is_nested = isinstance(graph, list) and len(graph) > 1 and all(
        isinstance(row, list) and len(row) == len(graph)
        and all(isinstance(entry, (int, float, np.number)) for entry in row) for row in graph)
    if not is_nested and not (_is_table(graph) and graph.shape[0] == graph.shape[1]):
        return False
    matrix = np.asarray(graph)
    if matrix.dtype.kind not in "iuf":
        return bool(matrix.dtype == bool)
    if len(matrix) in (2, 3) and _is_typical(matrix):
        raise Error("this could be a list of edges or a matrix of weights; give a list of tuples, "
                    "or a sparse matrix")
    return len(matrix) not in (2, 3)


def _is_typical(matrix: NDArray[Any]) -> bool:
    """Of a matrix of weights, as opposed to rows of nodes."""
    return not np.diagonal(matrix).any() or len(matrix) > 2 and bool((matrix == matrix.T).all())


def _named(graph: Hypergraph, nodes: Nodes) -> Hypergraph:
    """For the forms that say how many nodes they have."""
    if isinstance(nodes, Iterable):
        return replace(graph, names=nodes if isinstance(nodes, np.ndarray) else list(nodes))
    if nodes is not None and graph.nodes > nodes:
        raise Error(f"the graph has {graph.nodes} nodes, which is more than {nodes}")
    return graph


def _even_starts(edges: int, pins: int) -> Starts:
    return np.arange(edges + 1, dtype=np.uintp) * np.uintp(pins)


def _arc_roles(edges: int) -> NDArray[np.uint8]:
    return np.frombuffer(bytes([TAIL, HEAD]) * edges, np.uint8)


def entries_of(matrix: Any) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The rows, columns and values of the entries that are not zero, in the order of the rows."""
    if not _arrays.is_sparse(matrix):
        rows, columns = np.nonzero(matrix)
        return rows, columns, np.asarray(matrix)[rows, columns]
    compressed = matrix.tocsr()
    if not compressed.has_canonical_format or not compressed.data.all():
        compressed = compressed.copy()
        compressed.sum_duplicates()
        compressed.eliminate_zeros()
    entries = compressed.tocoo(copy=False)
    return entries.row, entries.col, entries.data


def _of_adjacency(given: Any, directed: bool | None) -> Hypergraph:
    matrix = given.tocsr() if _arrays.is_sparse(given) else np.asarray(given)
    if matrix.shape[0] != matrix.shape[1]:
        raise Error(f"a matrix of weights must be square, and has the shape {matrix.shape}")
    rows, columns, weights = entries_of(matrix)
    # The sums are a quick test that most directed graphs fail.
    is_directed = bool(directed) or rows.sum() != columns.sum() or (matrix != matrix.T).sum() > 0
    if not is_directed:
        upper = rows <= columns
        rows, columns, weights = rows[upper], columns[upper], weights[upper]
    return _of_ends(matrix.shape[0], rows, columns, weights, is_directed)


def _of_ends(nodes: int, tails: NDArray[Any], heads: NDArray[Any], weights: Any,
             is_directed: bool) -> Hypergraph:
    return Hypergraph(nodes, _even_starts(len(tails), 2), np.stack([tails, heads], 1).reshape(-1),
                      weights, _arc_roles(len(tails)) if is_directed else None)


def _of_networkx(graph: Any, weights: Any, nodes: Nodes) -> Hypergraph:
    """The edges are in the order of graph.edges, which is several times slower to read."""
    neighbours = dict(graph.adjacency())
    order = _of_lists(_even_starts(1, len(neighbours)), list(neighbours),
                      list(graph) if nodes is None else nodes)
    place_of = dict(zip(neighbours, range(len(neighbours))))
    tails = np.repeat(np.arange(len(neighbours)), list(map(len, neighbours.values())))
    heads = np.fromiter(map(place_of.__getitem__, chain.from_iterable(neighbours.values())), int)
    data = _values_of(neighbours.values())
    if graph.is_multigraph():
        tails, heads = np.repeat([tails, heads], list(map(len, data)), axis=1)
        data = _values_of(data)
    if not graph.is_directed():
        once = tails <= heads
        tails, heads, data = tails[once], heads[once], list(compress(data, once.tolist()))
    read = _of_ends(order.nodes, order.pins[tails], order.pins[heads],
                    _tables.weights_in(data, weights), graph.is_directed())
    read.names = order.names
    return read


def _values_of(mappings: Iterable[Mapping[Any, Any]]) -> list[Any]:
    return [value for mapping in mappings for value in mapping.values()]


def _of_edge_list(edges: Any, given: Any, nodes: Nodes) -> Hypergraph:
    weights: Any = None
    if isinstance(edges, np.ndarray) and edges.dtype != object:
        table = edges.reshape(0, 2) if edges.size == 0 else edges
        if table.ndim != 2 or table.shape[1] not in (2, 3):
            raise Error(f"edges must have two or three columns, and have the shape {table.shape}")
        if table.shape == (3, 3) and (table[:, 0] == table[:, 1]).any():
            warn("each row is read as (u, v, weight), but this may be a matrix of weights; give a "
                 "sparse matrix for that, or else a list of tuples")
        ends: Any = table[:, :2].reshape(-1)
        weights = table[:, 2] if table.shape[1] == 3 and given is None else None
    else:
        starts, ends = _arrays.flattened(edges, "edges")
        widths = np.diff(starts)
        if len(widths) and (widths == 3).all():
            weights = _tables.weights_in(ends[2::3], given)
            del ends[2::3]
        elif (widths != 2).any():
            raise Error("every edge must be (u, v), or every edge (u, v, weight)")
    return replace(_of_lists(_even_starts(len(ends) // 2, 2), ends, nodes), weights=weights)


def _of_rows(rows: Any, nodes: Nodes) -> Hypergraph:
    starts, pins = ((_even_starts(*rows.shape), rows.reshape(-1)) if _is_table(rows)
                    else _arrays.flattened(rows, "the edges"))
    if len(starts) > 1 and len(pins) and isinstance(pins[0], (bool, np.bool_)):
        return as_hypergraph(_arrays.as_array(rows, "the incidences") != 0, nodes=nodes)
    if len(starts) > 2 and starts[1] > 2 and (np.diff(starts) == starts[1]).all():
        whole = _whole_numbers(pins)
        if whole is not None and whole.min() == 0 and whole.max() == 1:
            raise Error("rows of 0 and 1 could be lists of nodes or an incidence matrix; give a "
                        "matrix as True and False")
    return _of_lists(starts, pins, nodes)


def _of_lists(starts: Starts, pins: Any, nodes: Nodes) -> Hypergraph:
    if nodes is not None and not isinstance(nodes, Iterable):
        return Hypergraph(nodes, starts, _arrays.index_list(pins, "the nodes"))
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
    """The nodes as integers, or None if they are other names. Floats must be exactly whole."""
    if not isinstance(pins, np.ndarray) or pins.dtype == object:
        kinds = set(map(type, pins))
        are_integers = all(issubclass(kind, (int, np.integer)) for kind in kinds)
        if not all(issubclass(kind, (int, float, np.integer, np.floating)) for kind in kinds):
            return None
        try:
            pins = np.array(pins, np.int64 if are_integers else np.float64)
        except OverflowError:
            return None
    if pins.dtype.kind != "f":
        return pins if pins.dtype.kind in "iu" else None
    is_exact = (pins == np.floor(pins)) & (np.abs(pins) < 2.0 ** (np.finfo(pins.dtype).nmant + 1))
    if np.isnan(pins).any():
        raise Error("a node is missing: it is given as nan")
    if not is_exact.all():
        raise Error(f"the node {pins[~is_exact][0]} is not a whole number that a {pins.dtype} "
                    "holds exactly")
    return np.asarray(pins, np.int64)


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
        _tables.check_names(names)
        return np.fromiter(map(numbers_by_name(names).__getitem__, listed), np.int32), names
    except KeyError as error:
        raise Error(f"the edges: {error.args[0]!r} is not a node") from None
    except TypeError as error:
        raise Error(f"a node's name must be hashable: {error}") from None
