"""Every trade-off at once, and the convex view of a problem on sets."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from . import _arrays, _core
from ._arrays import Indices, Numbers, Reals, Shape
from ._black_boxes import Positions
from ._options import LARGEST_COUNT, LARGEST_SEED, settings_of
from ._problem import Problem
from ._results import Certificate, Chosen, Summarized, Verdict
from ._solving import checked, proof_of


@dataclass(eq=False, repr=False)
class Path(Summarized):
    """The minimizers of F(S) - t * w(S) for all t, which are nested.

    Step i is the first sizes[i] elements of `order`. It is the minimizer from breakpoints[i] to the
    next, with F = values[i] and w = weights[i].
    """

    status: str
    order: Indices
    breakpoints: Reals
    sizes: Indices
    values: Reals = field(repr=False)
    weights: Reals = field(repr=False)
    evaluations: int = field(repr=False)

    def set_of(self, step: int) -> Indices:
        """A step's elements, ascending."""
        return np.sort(self.order[:self.sizes[step]])


@dataclass(eq=False, repr=False)
class Point(Summarized):
    """`x` has the problem's shape. `value` is the objective there, and no x is below the bound."""

    status: str
    x: Reals
    # Pickles of release 1.1 have neither.
    value: float = math.nan
    lower_bound: float = -math.inf

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Reals:
        return np.array(self.x, dtype) if copy else np.asarray(self.x, dtype)


@dataclass(eq=False, repr=False)
class LevelSet(Chosen):
    value: float


class Counterexample(NamedTuple):
    """Adding a position gains more on a larger set than on a smaller one inside it."""

    smaller: Indices
    larger: Indices
    added: int
    gain_on_smaller: float
    gain_on_larger: float


def _path(problem: Problem, weights: Numbers, first_only: bool, options: dict[str, Any]) -> Path:
    own = checked(problem)
    found = _core.find_path(own._native, _arrays.spread(weights, own.shape, "weights"), first_only,
                            settings_of(options, own._boxes))
    breakpoints, sizes, values, totals = found["steps"].reshape(-1, 4).T
    return Path(found["status"], found["order"], breakpoints, sizes.astype(np.int32), values,
                totals, found["evaluations"])


def parametric_path(problem: Problem, weights: Numbers = 1, **options: Any) -> Path:
    """The best sets for every reward of t * weight to each element. The weights are positive."""
    return _path(problem, weights, False, options)


def least_ratio(problem: Problem, weights: Numbers = 1, **options: Any) -> Path:
    """The path's first two steps. The second has the least ratio of what it adds to F and to w."""
    return _path(problem, weights, True, options)


def certify_step(problem: Problem, weights: Numbers, path: Path, step: int,
                 **options: Any) -> Certificate:
    """A proof that no set which weighs as much as the step's has a lower value."""
    own = checked(problem)
    step = _arrays.count(step, "step", len(path.sizes) - 1)
    return Certificate(**_core.certify_set(
        own._native, _arrays.spread(weights, own.shape, "weights"),
        own._existing(path.set_of(step)),
        _arrays.reals(path.breakpoints[step:step + 2], "breakpoints"), path.status == "optimal",
        settings_of(options, own._boxes)))


def verify_step(problem: Problem, weights: Numbers, certificate: Certificate) -> Verdict:
    """Checks what `certify_step` gave."""
    own = checked(problem)
    return Verdict(**own._native.verify_step(_arrays.spread(weights, own.shape, "weights"),
                                             proof_of(certificate)))


def _point(found: dict[str, Any], shape: Shape) -> Point:
    return Point(**{**found, "x": found["x"].reshape(shape)})


def _optional(weights: Numbers, shape: Shape) -> Reals:
    return np.empty(0) if weights is None else _arrays.spread(weights, shape, "weights")


def minimum_norm_base(problem: Problem, **options: Any) -> Point:
    """The point of the base polytope that minimizes |x|^2 / 2."""
    own = checked(problem)
    return _point(_core.minimum_norm_base(own._native, settings_of(options, own._boxes)), own.shape)


def proximal(problem: Problem, point: Numbers, step: float = 1, *, weights: Numbers = None,
             **options: Any) -> Point:
    """The x that minimizes sum(weights * (x - point)^2) / 2 + step * f(x).

    f is the problem's Lovász extension. A `tolerance` above the default applies to the gap between
    the value and the bound.
    """
    own = checked(problem)
    return _point(_core.proximal(own._native, _arrays.spread(point, own.shape, "point"),
                                 _optional(weights, own.shape), _arrays.number(step, "step"),
                                 settings_of(options, own._boxes)), own.shape)


class Proximal:
    """`proximal` for an optimizer's loop: each solve starts from the last one.

    The limits among the keywords apply to each solve.
    """

    def __init__(self, problem: Problem, *, weights: Numbers = None, **options: Any) -> None:
        self._problem = checked(problem)
        self._settings = settings_of(options, self._problem._boxes)  # The library borrows from it.
        self._native = _core.Proximal(self._problem._native,
                                      _optional(weights, self._problem.shape), self._settings)

    def __repr__(self) -> str:
        return f"Proximal({self._problem!r})"

    def solve(self, point: Numbers, step: float = 1) -> Point:
        shape = self._problem.shape
        return _point(self._native.solve(_arrays.spread(point, shape, "point"),
                                         _arrays.number(step, "step")), shape)


def lovasz_extension(problem: Problem, x: Numbers) -> float:
    """The convex function that agrees with the problem on vectors of zeros and ones."""
    own = checked(problem)
    return own._native.lovasz_extension(_arrays.spread(x, own.shape, "x"))


def greedy_vertex(problem: Problem, x: Numbers) -> Reals:
    """A subgradient of the Lovász extension at x."""
    own = checked(problem)
    return own._native.greedy_vertex(_arrays.spread(x, own.shape, "x")).reshape(own.shape)


def best_level_set(problem: Problem, x: Numbers) -> LevelSet:
    """The best of the sets that hold the elements with the j largest entries of x, over all j."""
    own = checked(problem)
    return LevelSet(**own._native.best_level_set(_arrays.spread(x, own.shape, "x")),
                    shape=own.shape)


def find_counterexample(support_size: int, function: Callable[[Positions], Any], *,
                        evaluations: int = 1 << 16, seed: int = 0) -> Counterexample | None:
    """Probes a function for submodularity: on all subsets, or on about `evaluations` of them."""
    found = _core.find_counterexample(_arrays.count(support_size, "support_size", 1 << 28),
                                      _arrays.function_of(function),
                                      _arrays.count(evaluations, "evaluations", LARGEST_COUNT),
                                      _arrays.count(seed, "seed", LARGEST_SEED))
    return None if found is None else Counterexample(**found)
