"""The everyday jobs, each in one call. All take the keywords of `minimize` too."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from . import _arrays, _core, _grids, _tables
from ._arrays import Indices, Numbers, Reals
from ._graphs import Nodes, as_likely_hypergraph, as_graph
from ._hypergraph import Hypergraph
from ._labels import minimize_labels, pairs_step
from ._problem import Problem
from ._results import LabelResult, Result
from ._solving import minimize
from ._volumes import laid_over
from .errors import Error, warn


def _warn_of_unsigned(costs: Numbers) -> None:
    given = costs if hasattr(costs, "dtype") else np.empty(0)
    if (given := np.asarray(given)).dtype.kind == "u" and given.max(initial=0) > (
            np.iinfo(given.dtype).max // 2):
        warn(f"the costs are {given.dtype}, in which a negative difference wraps round to a large "
             "number; convert to float before subtracting, or now if they are as you meant")


def _add_costs(problem: Problem, costs: Reals) -> None:
    """An infinite cost is a hard constraint."""
    try:
        problem.add_modular(costs)
    except Error:
        problem.add_modular(np.where(np.isinf(costs), 0.0, costs))
        problem.include(costs == -math.inf)
        problem.exclude(costs == math.inf)


def grid_cut(costs: Numbers, weights: Any = None, *, smoothness: float = 1,
             neighbours: int | None = None, include: Numbers = None, exclude: Numbers = None,
             **options: Any) -> Result:
    """Chooses cells of an array with any number of axes. The result's `mask` has its shape.

    It minimizes the costs of the cells in the set, plus smoothness * the weight of each pair of
    neighbours that the set parts. An infinite cost or weight is a hard constraint.

    weights: By default 1. It may be one array of the costs' shape, a list of one array for each
        axis, or a dictionary from offsets to arrays. `Problem.add_grid_cut` has their shapes.
    neighbours: 4 or 8; 6, 18 or 26. By default there are two along each axis.
    include, exclude: Masks of the cells that must be in the set, or out of it.

    >>> grid_cut([[-3, -2, 2], [-2, 1, 3]], smoothness=1.5).mask
    array([[ True,  True, False],
           [ True,  True, False]])
    """
    _warn_of_unsigned(costs)
    own = _arrays.reals(costs, "costs")
    problem = Problem(own.shape)
    _add_costs(problem, own)
    for offset, pair_weights in _grids.stencils_of(own.shape, weights, neighbours):
        problem.add_grid_cut(offset, laid_over(pair_weights, costs), smoothness)
    for force, cells in ((problem.include, include), (problem.exclude, exclude)):
        if cells is not None:
            marks = _arrays.spread(laid_over(cells, costs, True), own.shape, "a mask")
            force(_arrays.mask_of(marks, "a mask"))
    return minimize(problem, **options)


def _with_costs(read: Callable[..., Hypergraph], given: Any, costs: Numbers,
                nodes: Nodes) -> tuple[Hypergraph, Reals]:
    """Reads a graph, and the costs of its nodes. They may tell of nodes that no edge has."""
    given = list(given) if isinstance(given, Iterator) else given
    graph = read(given, nodes=nodes)
    names = range(graph.nodes) if graph.names is None else graph.names
    costs = _tables.costs_by_label(costs, names)
    if not isinstance(costs, Mapping):
        rows = _arrays.reals(0 if costs is None else costs, "costs")
        is_numbered = nodes is None and not (isinstance(graph.names, list) and graph.names)
        if is_numbered and rows.ndim > 0 and len(rows) > graph.nodes:
            graph = read(given, nodes=len(rows))
        return graph, rows
    if nodes is None:
        every = dict.fromkeys(chain(names.tolist() if isinstance(names, np.ndarray) else names,
                                    costs))
        if len(every) > graph.nodes:
            graph = replace(graph, nodes=len(every), names=list(every))
    values = _arrays.reals(list(costs.values()), "costs")
    rows = np.zeros((graph.nodes, *values.shape[1:]))
    rows[graph._numbers_of(costs.keys(), "costs")] = values
    return graph, rows


def _cut(read: Callable[..., Hypergraph], given: Any, source: Any, sink: Any, costs: Numbers,
         nodes: Nodes, penalty: str, options: dict[str, Any]) -> Result:
    if costs is None and (source is None or sink is None):
        raise Error("give a source and a sink, or costs; global_cut finds a cut without them")
    _warn_of_unsigned(costs)
    graph, own_costs = _with_costs(read, given, costs, nodes)
    problem = Problem(graph.nodes)
    if penalty == "all-or-nothing" and graph._is_graph():
        problem.add_cut(graph)
    else:
        problem.add_hyperedges(graph, penalty=penalty)
    if costs is not None:
        _add_costs(problem, _arrays.spread(own_costs, problem.shape, "costs"))
    if source is not None:
        problem.include(graph._numbers_of(source, "source"))
    if sink is not None:
        problem.exclude(graph._numbers_of(sink, "sink"))
    result = minimize(problem, **options)
    result.names = graph.names
    return result


def graph_cut(graph: Any, source: Any = None, sink: Any = None, *, costs: Numbers = None,
              weights: Numbers = None, directed: bool | None = None, nodes: Nodes = None,
              **options: Any) -> Result:
    """The minimum cut of a graph in any form that `as_graph` takes. The set is the source's side.

    source, sink: A node, or several, that must be in the set, or out of it.
    costs: What each node pays when it is in the set, as an array, a dictionary or a Series.

    >>> graph_cut([("a", "b", 3), ("b", "c", 1)], "a", "c").set
    ['a', 'b']
    """
    return _cut(partial(as_graph, weights=weights, directed=directed), graph, source, sink, costs,
                nodes, "all-or-nothing", options)


def hypergraph_cut(hypergraph: Any, source: Any = None, sink: Any = None, *, costs: Numbers = None,
                   weights: Numbers = None, penalty: str = "all-or-nothing", nodes: Nodes = None,
                   **options: Any) -> Result:
    """As `graph_cut`, for what `as_hypergraph` takes. `Problem.add_hyperedge` has penalties."""
    return _cut(partial(as_likely_hypergraph, weights=weights), hypergraph, source, sink, costs,
                nodes, penalty, options)


def _labels_with(costs: Reals, pairs: Iterable[tuple[Indices, Reals]], smoothness: float,
                 distance: Any) -> _core.LabelProblem:
    native = _core.uniform_labels(_arrays.count(math.prod(costs.shape[:-1]), "variables"),
                                  _arrays.count(costs.shape[-1], "labels"))
    native.add_costs(costs)
    for ends, weights in pairs:
        scaled = weights * _arrays.number(smoothness, "smoothness")
        method, *arguments = pairs_step(ends, scaled, distance)
        getattr(native, method)(*arguments)
    return native


def label_grid(costs: Numbers, weights: Any = None, *, smoothness: float = 1,
               distance: Any = "potts", neighbours: int | None = None,
               **options: Any) -> LabelResult:
    """Labels the cells of an array. The last axis of `costs` is the labels.

    Neighbours pay smoothness * their weight * the distance of their labels. That is a name, as in
    `LabelProblem`, or a square table. `weights` and `neighbours` are as in `grid_cut`.
    """
    own = _arrays.reals(costs, "costs")
    if own.ndim < 2:
        raise Error("costs must have the grid's axes, and then one for the labels")
    shape = own.shape[:-1]
    pairs = ((_grids.pair_ends(shape, offset),
              _grids.pair_weights(1 if given is None else laid_over(given, costs), shape, offset))
             for offset, given in _grids.stencils_of(shape, weights, neighbours))
    return minimize_labels(_labels_with(own, pairs, smoothness, distance), shape, **options)


def label_graph(graph: Any, costs: Numbers, *, smoothness: float = 1, distance: Any = "potts",
                weights: Numbers = None, nodes: Nodes = None, **options: Any) -> LabelResult:
    """Labels the nodes of a graph. `costs` has a row for each node, as an array or a dictionary.

    Edges pay as in `label_grid`. If the nodes have names, the labelling is a dictionary.
    """
    own, rows = _with_costs(partial(as_graph, weights=weights), graph, costs, nodes)
    if rows.ndim != 2 or len(rows) != own.nodes:
        raise Error(f"costs must have a row for each of the {own.nodes} nodes, not {rows.shape}")
    start = _tables.costs_by_label(options.get("start"), own.names if own.names is not None else ())
    if isinstance(start, Mapping):
        options["start"] = np.full(own.nodes, math.nan)
        options["start"][own._numbers_of(start.keys(), "start")] = list(start.values())
    return minimize_labels(_labels_with(rows, [own._ends()], smoothness, distance), (own.nodes,),
                           own.names, **options)
