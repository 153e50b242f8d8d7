"""The keywords that every function which solves a problem on sets or labels takes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from difflib import get_close_matches
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import PathLike
from ._black_boxes import Answerer, BlackBox
from ._calls import Caller
from .errors import Error

LARGEST_COUNT = 2**63 - 1
LARGEST_SEED = 2**64 - 1


@dataclass(frozen=True)
class Progress:
    """The minimum lies between `lower_bound` and `value`."""

    value: float
    lower_bound: float
    evaluations: int
    seconds: float

    @property
    def gap(self) -> float:
        return self.value - self.lower_bound


def reporter(progress: Any, kind: Callable[..., Any]) -> Callable[..., bool] | None:
    """What the library calls. It gives the user's callback a `kind`, and says whether to go on."""
    if progress is None:
        return None
    is_bar = hasattr(progress, "set_postfix") and hasattr(progress, "update")
    if not is_bar and not callable(progress):
        raise Error("progress must be a callable, or a tqdm bar")

    def report(*numbers: Any) -> bool:
        now = kind(*numbers)
        if is_bar:
            progress.set_postfix(value=now.value, gap=now.gap, refresh=False)
            progress.update()
            return True
        answer = progress(now)
        return not (isinstance(answer, (bool, np.bool_)) and not answer)

    return report


def limit_of(value: float | None, name: str) -> int:
    """None and infinity are no limit."""
    if value is None or _arrays.number(value, name) >= LARGEST_COUNT:
        return LARGEST_COUNT
    is_whole = isinstance(value, float) and value.is_integer()
    return _arrays.count(int(value) if is_whole else value, name, LARGEST_COUNT)


def seconds_of(time_limit: float | None) -> float:
    return math.inf if time_limit is None else _arrays.number(time_limit, "time_limit")


@dataclass(kw_only=True)
class Options:
    """The keywords of `minimize`, and of every other function that takes `**options`."""

    #: "automatic", "flow", "descent", "oracle" or "reference".
    engine: str = "automatic"
    #: The run is optimal once value - lower bound is within either of these. The first is relative.
    tolerance: float = 1e-6
    absolute_tolerance: float = 0
    #: "smallest" or "largest": which of several best sets to return.
    minimizer: str = "smallest"
    #: In seconds.
    time_limit: float | None = None
    max_evaluations: int | None = None
    #: For the solver's own work; 0 uses every core. Callables run on the calling thread.
    threads: int = 0
    seed: int = 0
    presolve: bool = True
    #: Hides the structure of every term, so that it is asked for one set at a time.
    black_box: bool = False
    #: Also return a proof that `verify` can check.
    certificate: bool = False
    #: Bytes for remembering the answers of callables.
    memory_budget: int = 1 << 30
    #: Gets a Progress now and then, and stops the run by returning False. Or a tqdm bar.
    progress: Callable[[Progress], Any] | Any = None
    #: A concurrent.futures.Executor or a Dask client, to make the calls of callables.
    executor: Any = None
    #: A file that keeps each answer of a callable, so that a run can be taken up after a kill.
    journal: PathLike | None = None
    #: About what one call of a callable takes. The more it is, the more work goes to saving calls.
    call_seconds: float = 0


def settings_of(keywords: dict[str, Any], boxes: Sequence[BlackBox] = ()) -> dict[str, Any]:
    """The keywords, as the native module takes them."""
    known = [field.name for field in fields(Options)]
    for keyword in sorted(keywords.keys() - known):
        near = get_close_matches(keyword, [*known, "neighbours", "colour", "smoothness"], 1)
        hint = f"did you mean {near[0]!r}?" if near and near != [keyword] else "see dsfm.Options"
        raise TypeError(f"unexpected keyword argument {keyword!r}; {hint}")
    given = Options(**keywords)
    caller = Caller(given.executor, given.journal is not None)
    return {
        "engine": _arrays.choice("automatic" if given.engine == "auto" else given.engine,
                                 ("automatic", "flow", "oracle", "reference", "descent"), "engine"),
        "call_seconds": _arrays.number(given.call_seconds, "call_seconds"),
        "tolerance": _arrays.number(given.tolerance, "tolerance"),
        "absolute_tolerance": _arrays.number(given.absolute_tolerance, "absolute_tolerance"),
        "minimizer": _arrays.choice(given.minimizer, ("smallest", "largest"), "minimizer"),
        "time_limit": seconds_of(given.time_limit),
        "max_evaluations": limit_of(given.max_evaluations, "max_evaluations"),
        "threads": _arrays.count(given.threads, "threads"),
        "seed": _arrays.count(given.seed, "seed", LARGEST_SEED),
        "presolve": bool(given.presolve),
        "black_box": bool(given.black_box),
        "certificate": bool(given.certificate),
        "memory_budget": limit_of(given.memory_budget, "memory_budget"),
        "progress": reporter(given.progress, Progress),
        "answer": Answerer(boxes, caller) if boxes else None,
        "journal": b"" if given.journal is None else _arrays.path_of(given.journal),
    }
