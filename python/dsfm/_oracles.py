"""Turns a round of the convex solver's questions into calls of the user's oracles."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _arrays, _core
from ._arrays import Numbers, Reals
from ._calls import Caller, Work
from .errors import OracleError

Oracle = Callable[[Reals], Any]


class Halfspace(NamedTuple):
    """The points y with normal @ y <= offset. By default the point asked is on its edge."""

    normal: Numbers
    offset: float | None = None


class OutsideDomain(Exception):
    """An oracle raises this where its function is infinite, and the run goes on.

    The halfspace holds every point where the function is finite.
    """

    def __init__(self, normal: Numbers, offset: float | None = None) -> None:
        super().__init__(normal, offset)
        self.halfspace = Halfspace(normal, offset)


def _call(oracle: Oracle, point: Reals) -> Any:
    try:
        return oracle(point)
    except OutsideDomain as outside:
        return outside.halfspace


def call_each(calls: list[tuple[Oracle, Reals]]) -> list[Any]:
    """An oracle may return the same array on each call, so it is copied before the next."""
    return [_detached(_call(*call)) for call in calls]


def _detached(reply: Any) -> Any:
    if not isinstance(reply, (tuple, list)):
        return reply
    parts = [part.copy() if isinstance(part, (np.ndarray, list)) else part for part in reply]
    return Halfspace(*parts) if isinstance(reply, Halfspace) else tuple(parts)


class Answerer:
    """Answers each round of one run. The oracles come with whether they are thread-safe."""

    def __init__(self, oracles: Sequence[tuple[Oracle, bool]], are_blocks: bool,
                 caller: Caller) -> None:
        self._oracles = list(oracles)
        self._are_blocks = are_blocks
        self._caller = caller

    def __call__(self, questions: _core.PointRound) -> None:
        asked = questions.questions()
        self._caller.run([self._work(questions, asked, safe) for safe in (True, False)],
                         questions.cancelled)

    def _work(self, questions: _core.PointRound, asked: list[tuple[int, Reals]],
              thread_safe: bool) -> Work:
        places = [i for i, (term, _) in enumerate(asked) if self._oracles[term][1] == thread_safe]
        calls = [(self._oracles[asked[i][0]][0], asked[i][1]) for i in places]

        def deliver(part: slice, replies: list[Any]) -> None:
            for place, reply in zip(places[part], replies):
                questions.give(place, *self._parsed(reply, *asked[place]))

        return Work(len(calls), lambda part: (call_each, (calls[part],)), deliver, thread_safe)

    def _parsed(self, reply: Any, term: int, point: Reals) -> tuple[bool, float | None, Reals]:
        """Whether it is a halfspace, its offset or value, and its normal or subgradient."""
        if reply is None and self._are_blocks:
            return False, None, point
        is_halfspace = self._are_blocks or isinstance(reply, Halfspace)
        try:
            vector, number = reply if is_halfspace else reply[::-1]
            entries = _arrays.real_list(vector, "the vector")
            if len(entries) == len(point):
                is_absent = is_halfspace and number is None
                return is_halfspace, None if is_absent else _arrays.number(number, "it"), entries
        except (TypeError, ValueError, IndexError):
            pass
        noun, wanted = (("block", "None or a Halfspace") if self._are_blocks
                        else ("term", "a value and a subgradient"))
        raise OracleError(f"{noun} {term}: the oracle must return {wanted} of length {len(point)}, "
                          f"and returned {reprlib.repr(reply)}", term)
