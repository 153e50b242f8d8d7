"""Minimizing, solving again, and checking the proof."""

from __future__ import annotations

from typing import Any, NamedTuple, overload

from . import _arrays, _core
from ._arrays import Indices, Numbers, Reals
from ._labels import LabelProblem, minimize_labels
from ._options import seconds_of, settings_of
from ._problem import Problem
from ._results import Certificate, LabelCertificate, LabelResult, Result, Verdict, result_of
from .errors import Error


def checked(problem: Problem) -> Problem:
    """A copy, which nothing can change during a solve."""
    if not isinstance(problem, Problem):
        raise TypeError(f"a dsfm.Problem is needed, not {problem!r:.80}")
    return problem.copy()


def proof_of(certificate: Any, kind: type = Certificate) -> dict[str, Any]:
    if not isinstance(certificate, kind):
        raise Error(f"{certificate!r} is not a {kind.__name__}; solve with certificate=True")
    fields: dict[str, Any] = getattr(certificate, "_native")()
    return fields


@overload
def minimize(problem: Problem, **options: Any) -> Result: ...
@overload
def minimize(problem: LabelProblem, **options: Any) -> LabelResult: ...


def minimize(problem: Problem | LabelProblem, **options: Any) -> Result | LabelResult:
    """Finds a set, or a labelling, of least value, and a lower bound that proves it.

    The keywords are the fields of `Options`, such as `time_limit`, `threads`, `certificate`,
    `progress`, `executor` and `journal`. A LabelProblem takes three more:

    method: "automatic", or only the moves "expansion" or "swap".
    start: The labelling from which moves begin.
    effort: Multiplies the work that is spent before a proof is given up.

    Reaching a limit is a status. Bad input raises `Error`, and a callable's exception arrives as
    itself. The GIL is released, and Ctrl-C raises KeyboardInterrupt.
    """
    if isinstance(problem, LabelProblem):
        return minimize_labels(problem._native, problem.shape, **options)
    own = checked(problem)
    return result_of(_core.minimize(own._native, settings_of(options, own._boxes)), own.shape)


def verify(problem: Problem | LabelProblem,
           certificate: Certificate | LabelCertificate | None) -> Verdict:
    """Checks a certificate, with none of the solvers' code."""
    if isinstance(problem, LabelProblem):
        return Verdict(**problem._native.verify(proof_of(certificate, LabelCertificate)))
    own = checked(problem)
    return Verdict(**own._native.verify(proof_of(certificate)))


class Flows(NamedTuple):
    """Each edge that carries flow, as a row (from, to), and how much."""

    edges: Indices
    amounts: Reals


def flows_of(problem: Problem, certificate: Certificate | None) -> Flows:
    """A maximum flow, from the certificate of a problem that has only cuts and weights.

    An element that is forced in is a source, and one that is forced out a sink.
    """
    own = checked(problem)
    ends, amounts = own._native.flows_of(proof_of(certificate))
    return Flows(ends.reshape(-1, 2), amounts)


class Solver:
    """Solves one problem many times as its modular weights change.

    If flow can take every term, each solve starts from the last one's flow. The keywords are those
    of `minimize`, and their limits apply to each solve.
    """

    def __init__(self, problem: Problem, **options: Any) -> None:
        self._first = checked(problem)
        self._settings = settings_of(options, self._first._boxes)  # The library borrows from it.
        self._native = _core.Solver(self._first._native, self._settings)

    def __repr__(self) -> str:
        return f"Solver({self._first!r})"

    @property
    def problem(self) -> Problem:
        """A copy with the present weights, to `verify` a certificate against."""
        return Problem._around(self._native.problem(), self._first.shape, self._first._boxes)

    def _change(self, elements: Numbers, weights: Numbers, replace: bool) -> None:
        members = self._first._existing(elements, may_repeat=not replace)
        self._native.change_weights(members, _arrays.spread(weights, members.shape, "weights"),
                                    replace)

    def add_modular(self, elements: Numbers, weights: Numbers) -> None:
        """Adds to the modular weight of one element, or of several."""
        self._change(elements, weights, False)

    def set_modular(self, elements: Numbers, weights: Numbers) -> None:
        """Replaces all that `add_modular` has given them, here or in the problem."""
        self._change(elements, weights, True)

    def set_time_limit(self, seconds: float | None) -> None:
        self._native.set_time_limit(seconds_of(seconds))

    def solve(self) -> Result:
        return result_of(self._native.solve(), self._first.shape)
