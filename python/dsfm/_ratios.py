"""Questions about a whole graph or hypergraph.

Each function takes any form that `as_graph` or `as_hypergraph` does, and reads a square matrix as a
graph's. Rows of three whole numbers could be either, so they must go through one of those first.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _core
from ._arrays import Numbers
from ._graphs import as_either
from ._options import settings_of
from ._problem import penalty_of
from ._results import Certificate, Chosen, Verdict, with_certificate
from ._solving import proof_of


@dataclass(eq=False, repr=False)
class GlobalCut(Chosen):
    """Without directions, the set is the smaller side."""

    status: str
    value: float
    lower_bound: float


@dataclass(eq=False, repr=False)
class DensestSet(Chosen):
    """The largest of the densest sets. No set is denser than `upper_bound`."""

    status: str
    density: float
    upper_bound: float
    edge_weight: float = field(repr=False)
    evaluations: int = field(repr=False)
    certificate: Certificate | None = field(repr=False)


@dataclass(eq=False, repr=False)
class Cluster(Chosen):
    """A set of low conductance near the seeds."""

    status: str
    ratio: float
    conductance: float
    reference_conductance: float = field(repr=False)
    locality: float = field(repr=False)
    edges_touched: int = field(repr=False)
    evaluations: int = field(repr=False)
    certificate: Certificate | None = field(repr=False)


def cut_edges(graph: Any, set: Any) -> NDArray[np.int64]:
    """The numbers of the edges that a set of nodes cuts."""
    own = as_either(graph, None)
    return _core.cut_edges(vars(own), own._numbers_of(set, "set"))


def global_cut(graph: Any, *, weights: Numbers = None, **options: Any) -> GlobalCut:
    """The least cut over all splits into two sides that are not empty."""
    own = as_either(graph, weights)
    return GlobalCut(**_core.global_cut(vars(own), settings_of(options)), shape=(own.nodes,),
                     names=own.names)


def densest(graph: Any, *, weights: Numbers = None, **options: Any) -> DensestSet:
    """The set with the most weight of edges wholly inside it, for its size."""
    own = as_either(graph, weights)
    return DensestSet(**with_certificate(_core.densest(vars(own), settings_of(options))),
                      shape=(own.nodes,), names=own.names)


def verify_densest(graph: Any, certificate: Certificate | None, *,
                   weights: Numbers = None) -> Verdict:
    """Checks the certificate of `densest`."""
    return Verdict(**_core.verify_densest(vars(as_either(graph, weights)), proof_of(certificate)))


class LocalClustering:
    """Finds clusters near given seeds. The graph is indexed once, and a query reads only part."""

    def __init__(self, graph: Any, penalty: str = "all-or-nothing", *,
                 weights: Numbers = None) -> None:
        self._graph, self._penalty = as_either(graph, weights), penalty
        self._native = _core.LocalClustering(vars(self._graph), penalty_of(penalty))

    def __reduce__(self) -> tuple[Any, ...]:
        return LocalClustering, (self._graph, self._penalty)

    def __repr__(self) -> str:
        return f"LocalClustering({self._graph!r})"

    def _query(self, seeds: Any, grow: int, locality: float, keep_seeds: bool) -> tuple[Any, ...]:
        return (self._graph._numbers_of(seeds, "seeds"), _arrays.count(grow, "grow"),
                _arrays.number(locality, "locality"), bool(keep_seeds))

    def find(self, seeds: Any, *, grow: int = 0, locality: float = 1, keep_seeds: bool = False,
             **options: Any) -> Cluster:
        """The cluster of the seeds and `grow` of their neighbours.

        A larger `locality` keeps it nearer to those. With `keep_seeds` it holds every seed.
        """
        found = self._native.find(self._query(seeds, grow, locality, keep_seeds),
                                  settings_of(options))
        return Cluster(**with_certificate(found), shape=(self._graph.nodes,),
                       names=self._graph.names)

    def verify(self, seeds: Any, certificate: Certificate | None, *, grow: int = 0,
               locality: float = 1, keep_seeds: bool = False) -> Verdict:
        """Checks the certificate of `find`, for the same query."""
        return Verdict(**self._native.verify(self._query(seeds, grow, locality, keep_seeds),
                                             proof_of(certificate)))
