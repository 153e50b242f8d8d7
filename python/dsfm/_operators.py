"""The commonest proximal operators, by their usual names. Each takes the options of `proximal`."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import Indices, Numbers, Reals
from ._graphs import as_either, as_graph, as_hypergraph
from ._hypergraph import Hypergraph
from ._paths import Point, lovasz_extension, parametric_path, proximal
from ._problem import Problem
from ._results import Names, Summarized
from .errors import Error


@dataclass(eq=False, repr=False)
class DenseLayers(Summarized):
    """Layer 0 is the largest densest set. Each later one is the densest of the nodes that are left,
    counting their edges into the earlier layers. `layers` has each node's."""

    status: str
    densities: Reals
    layers: Indices
    names: Names = field(default=None, repr=False)


def _solve(problem: Problem, values: Reals, strength: float, weights: Numbers,
           options: dict[str, Any]) -> Point:
    step = _arrays.number(strength, "strength")
    if not 0 <= step < math.inf:
        raise Error(f"strength must be finite and not negative, and is {step}")
    if step == 0:
        problem, step = Problem(problem.shape), 1
    return proximal(problem, values, step, weights=weights, **options)


def total_variation(values: Numbers, strength: float = 1, graph: Any = None, *,
                    weights: Numbers = None, **options: Any) -> Point:
    """Minimizes sum(weights * (x - values)^2) / 2 + strength * the sum of |x[u] - x[v]|.

    The pairs are the neighbours along each axis, or the edges of a graph with their weights, in any
    form that `Problem.add_cut` takes.

    >>> total_variation([0, 0, 3, 3], 1).x.tolist()
    [0.5, 0.5, 2.5, 2.5]
    """
    given = np.atleast_1d(_arrays.reals(values, "values"))
    problem = Problem(given.shape)
    if graph is not None:
        problem.add_cut(graph)
    for axis, offset in enumerate(np.eye(given.ndim, dtype=int).tolist()):
        if graph is None and given.shape[axis] > 1 and given.size:
            problem.add_grid_cut(offset)
    return _solve(problem, given, strength, weights, options)


def isotonic(values: Numbers, order: Any = None, *, weights: Numbers = None,
             increasing: bool = True, **options: Any) -> Point:
    """Minimizes sum(weights * (x - values)^2) / 2, where x never falls along any axis.

    With an `order`, x[u] <= x[v] for each of its pairs (u, v) instead.

    >>> isotonic([1, 3, 2, 4]).x.tolist()
    [1.0, 2.5, 2.5, 4.0]
    """
    given = np.atleast_1d(_arrays.reals(values, "values"))
    problem = Problem(given.shape)
    if order is None:
        cells = np.arange(given.size, dtype=np.int32).reshape(given.shape)
        along = (np.moveaxis(cells, axis, -1) for axis in range(given.ndim))
        pairs = [(line[..., :-1].ravel(), line[..., 1:].ravel()) for line in along]
    else:
        ends = as_graph(order, directed=True, nodes=given.size).pins
        pairs = [(ends[0::2], ends[1::2])]
    for lower, upper in pairs:
        problem.require(*((lower, upper) if increasing else (upper, lower)))
    return proximal(problem, given, weights=weights, **options)


def _coverage(graph: Hypergraph) -> Problem:
    """The weight of the edges that a set meets."""
    nodes, pins = graph.nodes, graph.pins
    edges = np.repeat(np.arange(graph.edges, dtype=np.int32), np.diff(graph.starts).astype(np.intp))
    problem = Problem(nodes)
    degrees = np.bincount(problem._existing(pins, may_repeat=True), minlength=nodes)
    problem._native.add_coverage(np.arange(nodes, dtype=np.int32), _arrays.starts_of(degrees),
                                 edges[np.argsort(pins, kind="stable")],
                                 np.empty(0) if graph.weights is None else graph.weights)
    return problem


def shrink_groups(values: Numbers, groups: Any, strength: float = 1, *, weights: Numbers = None,
                  group_weights: Numbers = None, **options: Any) -> Point:
    """Minimizes sum(weights * (x - values)^2) / 2 + strength * the sum of each group's largest |x|.

    The groups may overlap. They list flat positions, in any form that `as_hypergraph` takes.

    >>> shrink_groups([3, -2, 0.5], [[0, 1], [2]], 2).x.tolist()
    [1.5, -1.5, 0.0]
    """
    given = np.atleast_1d(_arrays.reals(values, "values"))
    problem = _coverage(as_hypergraph(groups, group_weights, nodes=given.size))
    scale = _arrays.spread(1 if weights is None else weights, given.shape, "weights")
    sizes = np.abs(given).ravel()
    found = _solve(problem, sizes, strength, None if weights is None else scale, options)
    # The levels above zero are the magnitudes. The gap is a sum over levels, so it can only shrink.
    magnitudes = np.maximum(found.x, 0)
    value = (float(np.sum(scale * (magnitudes - sizes) ** 2)) / 2
             + strength * lovasz_extension(problem, magnitudes))
    gap = found.value - found.lower_bound
    return replace(found, x=np.copysign(magnitudes.reshape(given.shape), given) + 0.0, value=value,
                   lower_bound=value - gap if math.isfinite(gap) else -math.inf)


def dense_layers(graph: Any, *, weights: Numbers = None, **options: Any) -> DenseLayers:
    """Splits the nodes of a graph or hypergraph into layers of falling density.

    >>> found = dense_layers([(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3), (3, 4)])
    >>> found.densities.tolist(), found.layers.tolist()
    ([1.5, 1.0], [0, 0, 0, 0, 1])
    """
    own = as_either(graph, weights)
    path = parametric_path(_coverage(own), **options)
    layers = np.empty(own.nodes, np.int32)
    layers[path.order] = np.repeat(np.arange(len(path.sizes) - 1)[::-1], np.diff(path.sizes))
    return DenseLayers(path.status, path.breakpoints[:0:-1].copy(), layers, own.names)
