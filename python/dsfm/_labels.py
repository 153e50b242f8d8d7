"""Problems whose variables each take one of several labels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import Indices, Numbers, Reals, Shape
from ._graphs import as_graph
from ._options import settings_of
from ._recorded import Recorded, Step
from ._results import LabelResult, Names, Summarized, label_result_of
from ._tables import by_number
from .errors import Error


def distance_of(distance: str, name: str = "distance") -> tuple[int, float]:
    """From "potts", "linear" or "quadratic", perhaps with a truncation, as in "linear:5"."""
    kind, colon, limit = str(distance).partition(":")
    number = _arrays.choice(kind, ("potts", "linear", "quadratic"), name)
    try:
        truncation = float(limit) if colon else math.inf
    except ValueError:
        truncation = 0
    if not truncation > 0:
        raise Error(f"{name}: the truncation in {distance!r} must be a positive number")
    return number, truncation


def pairs_step(ends: Indices, weights: Reals, distance: Any) -> tuple[Any, ...]:
    """The native method that adds these pairs, and its arguments."""
    if isinstance(distance, str):
        return "add_pairs", *_without_loops(ends, weights), distance_of(distance)
    table = _arrays.reals(distance, "the table")
    if table.ndim > 1 and table.shape != (len(table),) * 2:
        raise Error(f"a table of pairs must be square, and has the shape {table.shape}")
    if table.ndim == 2 and not np.diagonal(table).any():
        ends, weights = _without_loops(ends, weights)
    return "add_pair_tables", ends, weights, table


def _without_loops(ends: Indices, weights: Reals) -> tuple[Indices, Reals]:
    """They cost nothing where equal labels do."""
    is_pair = ends[:, 0] != ends[:, 1]
    return (ends, weights) if is_pair.all() else (ends[is_pair], weights[is_pair])


class LabelProblem(Recorded):
    """Minimize an energy over the labellings of some variables. It need not be submodular.

    `LabelProblem(variables, labels)` takes a number or a shape of variables, and
    `LabelProblem(list)` each variable's own number of labels. Both count from 0. In a cost or a
    table, infinity forbids a choice. A *distance* is "potts", "linear" or "quadratic", or one with
    a limit, as in "linear:5".
    """

    #: The first costs are not kept here, until a sum with others would round them.
    _is_reading_back = False

    def __init__(self, variables: int | Sequence[int], labels: int | None = None) -> None:
        if labels is None:
            if np.isscalar(variables):
                raise Error("give the number of labels, or a list with one for each variable")
            counts = _arrays.indices(variables, "labels")
            self._shape: Shape = counts.shape
            self._start("own_labels", counts)
        else:
            self._shape = _arrays.shape_of(variables, "variables")
            self._start("uniform_labels", math.prod(self._shape), _arrays.count(labels, "labels"))

    @classmethod
    def _made_by(cls, shape: Shape, maker: str, *arguments: Any) -> LabelProblem:
        problem = cls.__new__(cls)
        problem._shape = shape
        problem._start(maker, *arguments)
        return problem

    @property
    def shape(self) -> Shape:
        return self._shape

    @property
    def variables(self) -> int:
        return int(self._native.variables())

    @property
    def terms(self) -> int:
        return int(self._native.terms())

    def __repr__(self) -> str:
        size = self._shape if len(self._shape) != 1 else self.variables
        return f"LabelProblem(variables={size}, terms={self.terms})"

    def value(self, labelling: Numbers) -> float:
        """The energy, or infinity if the labelling is forbidden."""
        return float(self._native.value(labelling_of(labelling, self._shape, "labelling")))

    def fix(self, variables: Numbers, labels: Numbers) -> None:
        """Gives one variable its label, or several theirs."""
        members = _arrays.members_of(variables, self._shape, "variables")
        own = labelling_of(labels, members.shape, "labels")
        self._add_all_or_none("fix", np.stack([members, own], 1))

    def add_costs(self, costs: Numbers) -> int:
        """The cost of each label of each variable. The labels are the last axis."""
        table = _arrays.reals(by_number(costs), "costs")
        if table.ndim > 1 and table.shape[:-1] not in (self._shape, (self.variables,)):
            raise Error(f"costs must have the axes {self._shape} and then the labels, and has the "
                        f"shape {table.shape}")
        if self._has_costs():
            self._steps, self._is_reading_back = self._calls(), False
            return int(self._add("add_costs", table))
        term = int(self._native.add_costs(table))
        self._steps.append(("add_costs", ()))
        self._is_reading_back = True
        return term

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if self._is_reading_back:
            self._steps = [(method, () if method == "add_costs" else arguments)
                           for method, arguments in self._steps]

    def _has_costs(self) -> bool:
        return any(method in ("add_costs", "problem_of_model")
                   or method == "add_table" and len(arguments[0]) == 1
                   for method, arguments in self._steps)

    def _calls(self) -> list[Step]:
        return [(method, arguments or (self._native.costs(),)) for method, arguments in self._steps]

    def add_targets(self, targets: Numbers, weights: Numbers = 1,
                    distance: str = "quadratic") -> int:
        """weight * distance(label - target) for each variable. It stores no table of costs."""
        return int(self._add("add_targets", _arrays.spread(targets, self._shape, "targets"),
                             _arrays.spread(weights, self._shape, "weights"),
                             distance_of(distance)))

    def add_pairs(self, edges: Any, weights: Numbers = None, distance: str = "potts") -> int:
        """weight * distance(the difference of its ends' labels) for each edge of a graph."""
        distance_of(distance)
        return self._add_edges(edges, weights, distance)

    def add_pair_tables(self, edges: Any, table: Numbers, weights: Numbers = None) -> int:
        """weight * table[u's label, v's label] for each edge (u, v)."""
        return self._add_edges(edges, weights, _arrays.reals(table, "the table"))

    def _add_edges(self, edges: Any, weights: Numbers, distance: Any) -> int:
        graph = as_graph(edges, weights, nodes=self.variables)
        return int(self._add(*pairs_step(*graph._ends(), distance)))

    def add_table(self, variables: Numbers, values: Numbers) -> int:
        """A value for each labelling of at most 16 variables, with an axis for each, or flat."""
        members = _arrays.index_list(variables, "variables")
        table = _arrays.reals(values, "values")
        if table.ndim > 1 and table.shape != self._label_counts(members, table.shape):
            raise Error(f"a table needs an axis for each variable's labels, not {table.shape}")
        if len(members) == 1 and self._is_reading_back:
            self._steps, self._is_reading_back = self._calls(), False
        return int(self._add("add_table", members, table))

    def _label_counts(self, members: Indices, otherwise: Shape) -> Shape:
        """Where the variables have different numbers of labels, a table could be transposed."""
        maker, (counts, *_) = self._steps[0]
        if maker not in ("own_labels", "problem_of_model"):
            return otherwise[:1] * len(members)
        return tuple(counts.reshape(-1).take(members, mode="clip").tolist()) if counts.size else ()

    def add_region(self, variables: Numbers, weight: float = 1,
                   truncation: float = math.inf) -> int:
        """weight * min(the variables without the commonest label, truncation, half of all)."""
        return int(self._add("add_region", _arrays.members_of(variables, self._shape, "variables"),
                             _arrays.number(weight, "weight"),
                             _arrays.number(truncation, "truncation")))


def labelling_of(labels: Numbers, shape: Shape, name: str) -> Indices:
    return _arrays.indices(_arrays.spread(labels, shape, name), name)


def minimize_labels(native: Any, shape: Shape, names: Names = None, *, method: str = "automatic",
                    start: Numbers = None, effort: float = 1, **options: Any) -> LabelResult:
    found = native.minimize(_arrays.choice(method, ("automatic", "expansion", "swap"), "method"),
                            None if start is None else labelling_of(start, shape, "start"),
                            _arrays.number(effort, "effort"), settings_of(options))
    return label_result_of(found, shape, names)


@dataclass(eq=False, repr=False)
class RoofDual(Summarized):
    """Some minimizer has all the labels that are decided. The others are -1."""

    status: str
    lower_bound: float
    labelling: Indices


def roof_dual(problem: LabelProblem, **options: Any) -> RoofDual:
    """Roof duality, also known as QPBO: a bound for two labels, from one cut."""
    if not isinstance(problem, LabelProblem):
        raise TypeError(f"a dsfm.LabelProblem is needed, not {problem!r:.80}")
    found = problem._native.roof_dual(settings_of(options))
    return RoofDual(found["status"], found["lower_bound"],
                    found["labelling"].reshape(problem.shape))
