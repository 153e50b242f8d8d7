"""Turns a round of the solver's questions about sets into calls of the user's functions."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _core
from ._arrays import Mask, Reals
from ._calls import Caller, Task, Work
from .errors import Error, TermError

Positions = NDArray[np.int64]
SetFunction = Callable[[Positions], Any]
#: The most positions that are laid out at once, which take a mebibyte.
POSITIONS_IN_TASK = 1 << 17


@dataclass(eq=False)
class Batch:
    """A function that takes all of a round's sets at once, for some terms in a row."""

    #: Takes the terms' places among these, and a mask for each set.
    function: Callable[[Positions, Mask], Any]
    first_term: int
    width: int


@dataclass(eq=False)
class BlackBox:
    """The library borrows these callables, so this must live as long as the problem."""

    term: int
    width: int
    function: Callable[..., Any]
    chain: Callable[[Positions], Reals] | None
    thread_safe: bool
    batch: Batch | None
    #: How many terms in a row it answers.
    terms: int = 1


def call_each(functions: list[SetFunction], positions: Positions, ends: Positions) -> list[Any]:
    stops = ends.tolist()
    return [function(positions[start:stop])
            for function, start, stop in zip(functions, [0] + stops, stops)]


def call_chains(chains: list[tuple[SetFunction, Positions]]) -> list[Any]:
    return [chain(order) for chain, order in chains]


def call_on_reals(function: SetFunction, positions: Positions) -> Reals:
    return _arrays.real_list(function(positions), "a chain function's result")


def call_without_terms(function: Callable[[Mask], Any], _: Positions, masks: Mask) -> Any:
    return function(masks)


def call_on_one(batch: Batch, place: int, positions: Positions) -> float:
    mask = np.zeros((1, batch.width), bool)
    mask[0, positions] = True
    term = np.array([batch.first_term + place])
    return float(values_of(batch.function(np.array([place]), mask), term)[0])


def values_of(results: Any, terms: Positions) -> Reals:
    """One number for each of these terms."""
    try:
        values = _arrays.reals(results, "the result")
        if values.size == len(terms):
            return values.reshape(-1)
    except Error:
        pass
    if isinstance(results, list) and len(results) == len(terms):
        for term, result in zip(terms.tolist(), results):
            if not np.isscalar(result) or isinstance(result, (str, bytes, complex)):
                raise TermError(f"term {term}: the function returned {reprlib.repr(result)}, "
                                "which is not a real number", term)
    raise TermError(f"term {terms[0]}: the function must return {len(terms)} real numbers, and "
                    f"returned {reprlib.repr(results)}", int(terms[0]))


class Answerer:
    """Answers each round of one run."""

    def __init__(self, boxes: Sequence[BlackBox], caller: Caller) -> None:
        self._caller = caller
        self._boxes = {box.term: box for box in boxes}
        self._most_sets = max(1, POSITIONS_IN_TASK // max(1, *(box.width for box in boxes)))
        # The terms of a group are called in one way. These two are by term.
        groups: dict[tuple[Batch | None, bool], int] = {}
        terms = boxes[-1].term + boxes[-1].terms
        self._group_of = np.zeros(terms, np.intp)
        self._function_of = np.empty(terms, object)
        for box in boxes:
            group = groups.setdefault((box.batch, box.thread_safe), len(groups))
            self._group_of[box.term:box.term + box.terms] = group
            self._function_of[box.term] = box.function
        self._groups = list(groups)

    def __call__(self, questions: _core.SetRound) -> None:
        terms = questions.terms()
        places = np.arange(len(terms), dtype=np.int64)
        parts = [places]
        if len(self._groups) > 1:
            places = np.argsort(self._group_of[terms], kind="stable").astype(np.int64)
            parts = np.split(places, np.flatnonzero(np.diff(self._group_of[terms[places]])) + 1)
        works = [self._sets(questions, part, terms[part]) for part in parts if len(part)]
        if chains := questions.chains():
            works += [self._chains(questions, chains, safe) for safe in (True, False)]
        self._caller.run(works, questions.cancelled)

    def _sets(self, questions: _core.SetRound, places: Positions, terms: Positions) -> Work:
        batch, thread_safe = self._groups[self._group_of[terms[0]]]

        def one_by_one(part: slice) -> Task:
            return call_each, (self._function_of[terms[part]].tolist(),
                               *questions.members(places[part]))

        def deliver(part: slice, results: Any) -> None:
            questions.give(places[part], values_of(results, terms[part]))

        if batch is None:
            return Work(len(places), one_by_one, deliver, thread_safe, self._most_sets)
        masks = questions.masks(places, batch.width).view(bool).reshape(len(places), batch.width)
        task = batch.function, (terms - batch.first_term, masks)
        return Work(1, lambda _: task, lambda _, all_: deliver(slice(None), all_), thread_safe)

    def _chains(self, questions: _core.SetRound, chains: list[tuple[int, Positions]],
                thread_safe: bool) -> Work:
        places = [place for place, (term, _) in enumerate(chains)
                  if self._boxes[term].thread_safe == thread_safe]
        calls = [(self._boxes[chains[place][0]].chain, chains[place][1]) for place in places]

        def deliver(part: slice, results: list[Reals]) -> None:
            for place, values in zip(places[part], results):
                questions.give_chain(place, _arrays.packed(values, np.float64))

        return Work(len(calls), lambda part: (call_chains, (calls[part],)), deliver, thread_safe)
