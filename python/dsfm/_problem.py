"""A problem on sets."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from . import _arrays, _black_boxes, _core, _grids
from ._arrays import Indices, Mask, Numbers, Reals, Shape
from ._black_boxes import Batch, BlackBox, Positions
from ._graphs import as_graph, as_hypergraph
from ._recorded import Recorded, Step
from ._tables import by_number
from ._volumes import laid_over
from .errors import Error

NO_NUMBERS = np.empty(0)


class Problem(Recorded):
    """Minimize a sum of submodular terms over the subsets of some elements.

    `elements` is their number, or the shape of an array of them. They are numbered from 0 in
    NumPy's usual order, and wherever elements are wanted, a mask of that shape will do. Each `add_`
    method copies its arguments and returns the new term's number. If it raises, nothing is added.

    A problem without callables can be pickled. The copy is the same function, but may group the
    terms otherwise.

    >>> problem = Problem(3)
    >>> problem.add_modular([-2, 1, 1])
    0
    >>> problem.add_cut([(0, 1, 1.5), (1, 2, 0.25)])
    1
    >>> problem.value([0, 1])
    -0.75
    """

    _native: _core.Problem

    def __init__(self, elements: int | Sequence[int]) -> None:
        self._shape = _arrays.shape_of(elements, "elements")
        self._native = _core.Problem(math.prod(self._shape))
        self._boxes: list[BlackBox] = []

    @classmethod
    def _around(cls, native: _core.Problem, shape: Shape, boxes: list[BlackBox]) -> Problem:
        problem = cls.__new__(cls)
        problem._native, problem._shape, problem._boxes = native, shape, list(boxes)
        return problem

    @property
    def shape(self) -> Shape:
        return self._shape

    @property
    def elements(self) -> int:
        return self._native.elements()

    @property
    def terms(self) -> int:
        return self._native.terms()

    def __repr__(self) -> str:
        size = self._shape if len(self._shape) != 1 else self.elements
        return f"Problem(elements={size}, terms={self.terms})"

    def __deepcopy__(self, memo: dict[int, Any]) -> Problem:
        return self.copy()

    def _calls(self) -> list[Step]:
        if self._boxes:
            raise TypeError("a Problem with callables cannot be pickled")
        return [("problem_of_state", self._native.state())]

    def __setstate__(self, state: Any) -> None:
        if isinstance(state, tuple):  # Of release 1.1.
            state = {"_shape": state[0], "_boxes": [], "_steps": [("problem_of_state", state[1:])]}
        super().__setstate__(state)
        del self._steps

    def _members(self, given: Numbers, name: str = "elements", may_repeat: bool = False) -> Indices:
        return _arrays.members_of(by_number(given, masks_only=True), self._shape, name,
                                  may_repeat=may_repeat)

    def _existing(self, elements: Numbers, *, may_repeat: bool = False) -> Indices:
        members = self._members(elements, may_repeat=may_repeat)
        if members.size and not 0 <= members.min() <= members.max() < self.elements:
            bad = members[(members < 0) | (members >= self.elements)][0]
            raise Error(f"there is no element {bad} among {self.elements}")
        return members

    def value(self, set: Numbers) -> float:
        """The sum of the terms on a set, or infinity if it breaks a hard constraint."""
        return self._native.value(self._members(set, "set"))

    def include(self, elements: Numbers) -> None:
        """Forces one element, or several, into the set."""
        self._native.force(self._existing(elements), True)

    def exclude(self, elements: Numbers) -> None:
        """Keeps one element, or several, out of the set."""
        self._native.force(self._existing(elements), False)

    def require(self, element: Numbers, required: Numbers) -> None:
        """A set that holds `element` must hold `required` too. Arrays give many such pairs."""
        first, second = (self._existing(own, may_repeat=True) for own in (element, required))
        if first.size != second.size and 1 not in (first.size, second.size):
            raise Error(f"{first.size} elements cannot be paired with {second.size}")
        self._native.require(np.stack(np.broadcast_arrays(first, second), 1))

    def add_constant(self, value: float) -> None:
        self._native.add_constant(_arrays.number(value, "value"))

    def add_modular(self, elements: Numbers = None, weights: Numbers = None) -> int:
        """The sum of the weights in the set. With one argument, that is every element's weight."""
        if elements is None or weights is None:
            every = by_number(elements if weights is None else weights)
            return self._native.add_all_modular(_arrays.spread(every, self._shape, "weights"))
        members = self._members(elements)
        return self._native.add_modular(members, _arrays.spread(weights, members.shape, "weights"))

    def _forbid_cutting(self, ends: Indices, forward: Mask, backward: Mask) -> None:
        self._native.require(np.concatenate([ends[forward], ends[backward, ::-1]]))

    def add_cut(self, edges: Any, weights: Numbers = None, *, directed: bool | None = None) -> int:
        """The weight of the edges that the set cuts; an arc is cut when it leaves the set.

        `edges` is in any form that `as_graph` takes, and its nodes are elements' numbers; those of
        a Hypergraph count from 0, whatever their names. Here and in the other cuts, an edge of
        infinite weight is a hard constraint.
        """
        graph = as_graph(edges, weights, directed=directed, nodes=self.elements)
        ends, own = graph._ends()
        finite, is_hard = _without_infinity(own)
        term = self._native.add_cut(ends, finite, graph.roles is not None)
        if is_hard.any():
            self._forbid_cutting(ends, is_hard, is_hard & (graph.roles is None))
        return term

    def add_two_way_cut(self, edges: Numbers, forward: Numbers, backward: Numbers) -> int:
        """For each (u, v): `forward` if only u is in the set, and `backward` if only v is."""
        ends = _arrays.indices(edges, "edges")
        if ends.size and (ends.ndim != 2 or ends.shape[1] != 2):
            raise Error(f"edges must have two columns, and has the shape {ends.shape}")
        ends = ends.reshape(-1, 2)
        there, is_hard_there = _without_infinity(_arrays.spread(forward, (len(ends),), "forward"))
        back, is_hard_back = _without_infinity(_arrays.spread(backward, (len(ends),), "backward"))
        term = self._native.add_two_way_cut(ends, there, back)
        self._forbid_cutting(ends, is_hard_there, is_hard_back)
        return term

    def add_grid_cut(self, offset: Sequence[int], weights: Numbers = None, scale: float = 1, *,
                     shape: Sequence[int] | None = None) -> int:
        """scale * the weights of the pairs of cells, `offset` apart, that the set cuts.

        `weights` is one number, or an array that is shorter than the grid by the offset. It may
        also have the grid's full shape, with each weight at the cell that the offset leaves. The
        grid has the problem's shape unless `shape` is given.
        """
        grid = self._shape if shape is None else _arrays.shape_of(shape, "shape")
        steps = _grids.offset_of(offset, grid)
        scale = _arrays.number(scale, "scale")
        if np.isscalar(weights) and scale >= 0 and _arrays.number(weights, "weights") < math.inf:
            scale, weights = scale * _arrays.number(weights, "weights"), None
        own = NO_NUMBERS if weights is None else _grids.pair_weights(weights, grid, steps)
        add = partial(self._native.add_stencil_cut, np.array(grid, np.int32),
                      np.array(steps, np.int32))
        try:
            return add(own, scale)
        except Error:  # Only now look for infinity, which would slow every large cut.
            finite, is_hard = _without_infinity(own)
        term = add(finite, scale)
        self._forbid_cutting(_grids.pair_ends(grid, steps), is_hard, is_hard)
        return term

    def add_hyperedge(self, pins: Numbers, weight: float = 1,
                      penalty: str = "all-or-nothing") -> int:
        """weight * penalty. With k pins, and i of them on the smaller side, the penalties are:

        "all-or-nothing" min(i, 1), "linear" i, "delta-linear:D" min(i, D), "sqrt" sqrt(i),
        "clique" i(k - i)/(k - 1), and "pairs" i(k - i).
        """
        return self._native.add_hyperedge(self._members(pins, "pins"),
                                          _arrays.number(weight, "weight"), penalty_of(penalty))

    def add_hyperedges(self, hypergraph: Any, weights: Numbers = None,
                       penalty: str = "all-or-nothing") -> int:
        """A term for each edge, in any form that `as_hypergraph` takes. Returns the first."""
        graph = as_hypergraph(hypergraph, weights, nodes=self.elements)
        return self._native.add_hyperedges(vars(graph), penalty_of(penalty))

    def add_directed_hyperedge(self, tails: Numbers, heads: Numbers, weight: float = 1) -> int:
        """The weight, if a tail is in the set and a head is not."""
        return self._native.add_directed_hyperedge(self._members(tails, "tails"),
                                                   self._members(heads, "heads"),
                                                   _arrays.number(weight, "weight"))

    def add_regions(self, labels: Numbers, weight: float = 1, penalty: str = "linear") -> int:
        """A hyperedge on the elements that share each label. A negative label is no region."""
        labels = laid_over(labels, None, True)
        regions = _arrays.indices(_arrays.spread(labels, self._shape, "labels"), "labels")
        return self._native.add_regions(regions, _arrays.number(weight, "weight"),
                                        penalty_of(penalty))

    def add_cardinality(self, elements: Numbers, values: Numbers) -> int:
        """values[i] when the set holds i of the elements. The values must be concave."""
        return self._native.add_cardinality(self._members(elements),
                                            _arrays.real_list(values, "values"))

    def add_coverage(self, elements: Numbers, covers: Any, item_weights: Numbers = None) -> int:
        """The weight of the items that the set covers, where elements[j] covers covers[j].

        `covers` is in any form that `as_hypergraph` takes, with the items as its nodes. With
        `item_weights`, they count from 0; otherwise each weighs 1.
        """
        weights = NO_NUMBERS if item_weights is None else _arrays.real_list(item_weights, "weights")
        lists = as_hypergraph(covers, nodes=None if item_weights is None else len(weights))
        return self._native.add_coverage(self._members(elements), lists.starts, lists.pins, weights)

    def add_concave(self, elements: Numbers, weights: Numbers = 1, function: str = "sqrt", *,
                    scale: float = 1, cap: float = 1) -> int:
        """scale * a function of c, the weight in the set, where C is the weight of all:

        "sqrt" sqrt(c), "log1p" ln(1 + c), "min" min(c, cap), or "split-sqrt" sqrt(c(C - c)).
        """
        members = self._members(elements)
        kind = _arrays.choice(function, ("sqrt", "log1p", "min", "split-sqrt"), "function")
        return self._native.add_concave(members, _arrays.spread(weights, members.shape, "weights"),
                                        kind, _arrays.number(scale, "scale"),
                                        _arrays.number(cap, "cap"))

    def add_table(self, elements: Numbers, values: Numbers) -> int:
        """A value for each subset of at most 20 elements. Infinity forbids one.

        `values` has an axis of two for each element, or is flat, with bit j of its index saying
        whether elements[j] is in the set.
        """
        return self._native.add_table(self._members(elements), _table_of(values))

    def add_patches(self, window: Sequence[int], table: Numbers) -> int:
        """The table's value for each window of a problem with two axes, as in `add_table`."""
        sides = _arrays.shape_of(window, "window")
        if len(self._shape) != 2 or len(sides) != 2:
            raise Error("patches need a problem and a window that have two axes")
        return self._native.add_patches(*self._shape, *sides, _table_of(table))

    def add_logdet(self, elements: Numbers, matrix: Numbers, scale: float = 1) -> int:
        """scale * ln det of the set's principal submatrix of a positive definite matrix."""
        members = self._members(elements)
        entries = _arrays.spread(matrix, (len(members), len(members)), "matrix")
        return self._native.add_logdet(members, entries, _arrays.number(scale, "scale"))

    def add_term(self, elements: Numbers, function: Callable[[Any], Any], *, batched: bool = False,
                 chain: Callable[[Positions], Numbers] | None = None, thread_safe: bool = True,
                 granularity: float = 0, error: float = 0) -> int:
        """Any submodular function. No set is asked of it twice.

        It gets an ascending array of *positions* in `elements`, which it may keep. If `batched`, it
        gets all of a round's sets as the rows of a mask, and returns a value for each.

        chain: Gets an order of positions, and returns the value of each prefix, the empty one too.
        thread_safe: If false, an executor does not get its calls.
        granularity: Promises that each value is a multiple of this, so that a run ends sooner.
        error: The most by which a value may be wrong, as when it is computed in float32.
        """
        members = self._members(elements)
        _arrays.function_of(function)
        if chain is not None:
            chain = partial(_black_boxes.call_on_reals, _arrays.function_of(chain))
        batch = None
        if batched:
            batch = Batch(partial(_black_boxes.call_without_terms, function), self.terms,
                          len(members))
            function = partial(_black_boxes.call_on_one, batch, 0)
        box = BlackBox(self.terms, len(members), function, chain, bool(thread_safe), batch)
        return self._add_box(box, partial(self._native.add_term, members, function, chain),
                             granularity, error)

    def add_terms(self, supports: Numbers, function: Callable[[Positions, Mask], Numbers], *,
                  thread_safe: bool = True, granularity: float = 0, error: float = 0) -> int:
        """A term for each row of `supports`, all answered by one call a round. Returns the first.

        function(rows, masks) returns a value for each set. Set i is masks[i], on supports[rows[i]].
        """
        table = _arrays.indices(supports, "supports")
        if table.ndim != 2:
            raise Error("supports must have a row of elements for each term")
        batch = Batch(_arrays.function_of(function), self.terms, table.shape[1])
        if len(table) == 0:
            return self.terms
        box = BlackBox(self.terms, batch.width, partial(_black_boxes.call_on_one, batch), None,
                       bool(thread_safe), batch, len(table))
        return self._add_box(box, partial(self._native.add_terms, table, len(table), box.function),
                             granularity, error)

    def _add_box(self, box: BlackBox, add: Callable[[float, float], Any], granularity: float,
                 error: float) -> int:
        promises = _arrays.number(granularity, "granularity"), _arrays.number(error, "error")
        # It is kept first, so that not even Ctrl-C can leave the library with a dead callable.
        self._boxes.append(box)
        try:
            add(*promises)
        except Error:
            self._boxes.remove(box)
            raise
        return box.term


def _without_infinity(weights: Reals) -> tuple[Reals, Mask]:
    """The weights with zero for infinity, and where that was."""
    is_infinite = weights == math.inf
    return np.where(is_infinite, 0.0, weights) if is_infinite.any() else weights, is_infinite


def penalty_of(penalty: str) -> str:
    if not isinstance(penalty, str):
        raise Error(f"a penalty is a name, such as 'sqrt' or 'delta-linear:5', not {penalty!r}")
    return penalty.replace("_", "-")


def _table_of(values: Numbers) -> Any:
    table = _arrays.reals(values, "values")
    if table.ndim > 1 and set(table.shape) != {2}:
        raise Error(f"a table must be flat or have axes of two, and has the shape {table.shape}")
    return table.ravel(order="F")
