"""Minimizes a sum of convex functions with few oracle calls, and bounds the minimum from below.

>>> problem = Problem(Box([-5, -5], [5, 5]))
>>> problem.add_term([0], lambda x: (abs(x[0] - 1), np.sign(x - 1)))
0
>>> problem.add_term([0, 1], lambda x: (x @ x, 2 * x))
1
>>> round(minimize(problem).value, 4)
0.75
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _arrays
from ._arrays import Numbers, PathLike, Reals
from ._calls import Caller
from ._graphs import entries_of
from ._options import LARGEST_SEED, limit_of, reporter, seconds_of
from ._oracles import Answerer, Halfspace, Oracle, OutsideDomain
from ._recorded import Recorded
from ._results import Summarized
from .errors import Error, OracleError

__all__ = ["Ball", "BlockProgram", "Box", "Halfspace", "OracleError", "OutsideDomain", "Problem",
           "Progress", "Result", "minimize"]


class Box(NamedTuple):
    """The points with lower <= x <= upper. The bounds are finite, and one may be a scalar."""

    lower: Numbers
    upper: Numbers


class Ball(NamedTuple):
    centre: Numbers
    radius: float = 1


@dataclass(eq=False, repr=False)
class Progress(Summarized):
    """The state after a round. `point` is the best so far, and is empty until one is feasible."""

    value: float
    lower_bound: float
    calls: int
    seconds: float
    round: int
    point: Reals

    @property
    def gap(self) -> float:
        return self.value - self.lower_bound


@dataclass(eq=False, repr=False)
class Result(Summarized):
    """`status` is as in `dsfm.Result`. `point` is empty if none was feasible in time."""

    status: str
    value: float
    lower_bound: float
    point: Reals
    rounds: int
    #: By term or block, and how many of all the journal answered.
    calls: NDArray[np.int64] = field(repr=False)
    from_journal: int = field(repr=False)
    #: One for each row, in the order they were added. The minimum falls at this rate with its side.
    equation_multipliers: Reals = field(repr=False)
    inequality_multipliers: Reals = field(repr=False)


OracleError._result = Result


class _WithOracles(Recorded):
    _oracles: list[tuple[Oracle, bool]]

    @property
    def dimension(self) -> int:
        return int(self._native.dimension())

    def __repr__(self) -> str:
        return (f"convex.{type(self).__name__}(dimension={self.dimension}, "
                f"oracles={len(self._oracles)})")

    def _add_oracle(self, oracle: Oracle, thread_safe: bool, method: str, *arguments: Any) -> int:
        _arrays.function_of(oracle)
        number = int(self._add(method, *arguments))
        self._oracles.append((oracle, bool(thread_safe)))
        return number

    def _rows(self, coefficients: Any, sides: Numbers) -> tuple[Any, ...]:
        if isinstance(coefficients, Mapping):
            height, rows = 1, np.zeros(len(coefficients), int)
            columns: Any = list(coefficients)
            entries: Any = list(coefficients.values())
        else:
            matrix = (coefficients if _arrays.is_sparse(coefficients)
                      else np.atleast_2d(_arrays.reals(coefficients, "coefficients")))
            if matrix.shape[1:] != (self.dimension,):
                raise Error(f"coefficients needs {self.dimension} columns, not {matrix.shape}")
            height, (rows, columns, entries) = matrix.shape[0], entries_of(matrix)
        return (_arrays.starts_of(np.bincount(rows, minlength=height)),
                _arrays.index_list(columns, "coordinates"),
                _arrays.real_list(entries, "coefficients"),
                _arrays.spread(sides, (height,), "the right side"))

    def add_equation(self, coefficients: Any, right_side: Numbers = 0) -> None:
        """coefficients @ x == right_side.

        `coefficients` is a row, a dictionary from coordinates to numbers, or a dense or sparse
        matrix.
        """
        self._add_all_or_none("add_equations", self._rows(coefficients, right_side))


class Problem(_WithOracles):
    """Minimize a sum of convex terms over a Box or a Ball, subject to linear constraints."""

    def __init__(self, domain: Box | Ball) -> None:
        self._oracles = []
        if isinstance(domain, Ball):
            self._start("in_ball", _arrays.real_list(domain.centre, "centre"),
                        _arrays.number(domain.radius, "radius"))
        elif isinstance(domain, Box):
            size = max(_arrays.real_list(bound, "a bound").shape for bound in domain)
            self._start("in_box", *(_arrays.spread(bound, size, "a bound") for bound in domain))
        else:
            raise Error(f"the domain must be a Box or a Ball, not {domain!r}")

    def add_term(self, support: Numbers, oracle: Callable[[Reals], tuple[Any, Numbers]], *,
                 thread_safe: bool = True, absolute_error: float = 0,
                 relative_error: float = 0) -> int:
        """A convex function of the coordinates in `support`. Returns the term's number.

        The oracle gets those coordinates, and returns the value and a subgradient, as SciPy's
        `jac=True` does. It may raise OutsideDomain. If not `thread_safe`, an executor does not get
        its calls. The errors are the most by which an answer may be wrong.
        """
        return self._add_oracle(oracle, thread_safe, "add_term",
                                _arrays.index_list(support, "support"),
                                _arrays.number(absolute_error, "absolute_error"),
                                _arrays.number(relative_error, "relative_error"))

    def add_linear(self, weights: Numbers) -> None:
        """weights @ x. Like the other known terms, it costs no call."""
        self._add("add_linear", _arrays.spread(weights, (self.dimension,), "weights"))

    def add_quadratic(self, support: Numbers, matrix: Numbers) -> None:
        """y @ matrix @ y / 2, where y = x[support]. The matrix is positive semidefinite."""
        coordinates = _arrays.index_list(support, "support")
        self._add("add_quadratic", coordinates,
                  _arrays.spread(matrix, coordinates.shape * 2, "matrix"))

    def add_absolute_value(self, coefficients: Any, target: Numbers = 0,
                           weight: Numbers = 1) -> None:
        """The sum of weight * |coefficients @ x - target|, with rows as in `add_equation`."""
        rows = self._rows(coefficients, target)
        self._add_all_or_none("add_absolute_values", rows,
                              _arrays.spread(weight, rows[-1].shape, "weight"))

    def add_inequality(self, coefficients: Any, right_side: Numbers = 0) -> None:
        """coefficients @ x <= right_side, with rows as in `add_equation`."""
        self._add_all_or_none("add_inequalities", self._rows(coefficients, right_side))


class BlockProgram(_WithOracles):
    """Minimize a linear cost, subject to equations, with each block of x in its own convex set."""

    def __init__(self) -> None:
        self._oracles = []
        self._start("BlockProgram")

    def add_block(self, cost: Numbers, oracle: Callable[[Reals], Halfspace | None], *,
                  outer_radius: float = 1, inner_radius: float, thread_safe: bool = True) -> int:
        """Takes the next len(cost) coordinates, and returns the first of them.

        The oracle returns None for a point of the set, and otherwise a Halfspace that parts them.
        The set lies within `outer_radius` of the origin, and holds a ball of `inner_radius`.
        """
        return self._add_oracle(oracle, thread_safe, "add_block", _arrays.real_list(cost, "cost"),
                                _arrays.number(outer_radius, "outer_radius"),
                                _arrays.number(inner_radius, "inner_radius"))


def minimize(problem: Problem | BlockProgram, *, engine: str = "tuned",
             absolute_tolerance: float = 1e-12, relative_tolerance: float = 1e-6,
             feasibility_tolerance: float = 1e-8, time_limit: float | None = None,
             max_calls: int | None = None, threads: int = 0, seed: int = 0,
             skip_known_terms: bool = True, start: Numbers = None, progress: Any = None,
             executor: Any = None, journal: PathLike | None = None) -> Result:
    """It is optimal once value - lower bound <= max(absolute, relative * |value|).

    So a minimum of exactly zero needs an `absolute_tolerance`. `start` is the first point at which
    the terms are asked. With `skip_known_terms`, an oracle is not called where its earlier answers
    bound its value closely. `progress`, `executor` and `journal` are as in `dsfm.Options`.
    """
    if not isinstance(problem, _WithOracles):
        raise TypeError(f"a convex.Problem or a BlockProgram is needed, not {problem!r:.80}")
    native = problem._native.copy()
    settings = {
        "engine": _arrays.choice(engine, ("tuned", "reference"), "engine"),
        "absolute_tolerance": _arrays.number(absolute_tolerance, "absolute_tolerance"),
        "relative_tolerance": _arrays.number(relative_tolerance, "relative_tolerance"),
        "feasibility_tolerance": _arrays.number(feasibility_tolerance, "feasibility_tolerance"),
        "time_limit": seconds_of(time_limit),
        "max_calls": limit_of(max_calls, "max_calls"),
        "threads": _arrays.count(threads, "threads"),
        "seed": _arrays.count(seed, "seed", LARGEST_SEED),
        "skip_known_terms": bool(skip_known_terms),
        "start": None if start is None else _arrays.real_list(start, "start"),
        "progress": reporter(progress, Progress),
        "answer": Answerer(problem._oracles, isinstance(problem, BlockProgram),
                           Caller(executor, journal is not None)),
        "journal": b"" if journal is None else _arrays.path_of(journal),
    }
    return Result(**native.minimize(settings))
