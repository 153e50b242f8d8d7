"""How every problem is copied and pickled: as the calls that make its native object."""

from __future__ import annotations

from copy import copy as shallow_copy
from typing import Any, TypeVar

import numpy as np

from . import _core
from .errors import Error

Self = TypeVar("Self", bound="Recorded")
Step = tuple[str, tuple[Any, ...]]

#: Of a pickle. Those of release 1.1 have none, which counts as 1.
VERSION = 2


def _copied(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_copied, value))
    return value.copy() if isinstance(value, np.ndarray) else value


def _restored(value: Any) -> Any:
    """A pickled array may come back with its byte order spelled out."""
    if isinstance(value, tuple):
        return tuple(map(_restored, value))
    if not isinstance(value, np.ndarray):
        return value
    return np.ascontiguousarray(value, value.dtype.type).view(value.dtype.type)


class Recorded:
    """Keeps each call, unless `_calls` can read it back from the native object."""

    _native: Any
    _steps: list[Step]

    def _start(self, maker: str, *arguments: Any) -> None:
        self._native = getattr(_core, maker)(*arguments)
        self._steps = [(maker, _copied(arguments))]

    def _add(self, method: str, *arguments: Any) -> Any:
        step = method, _copied(arguments)
        result = getattr(self._native, method)(*arguments)
        self._steps.append(step)
        return result

    def _add_all_or_none(self, method: str, *arguments: Any) -> None:
        """For a method that may fail when it has added some of its rows."""
        try:
            self._add(method, *arguments)
        except ValueError:
            self._replay(self._calls())
            raise

    def _calls(self) -> list[Step]:
        return self._steps

    def _replay(self, calls: list[Step]) -> None:
        (maker, arguments), *changes = calls
        native = getattr(_core, maker)(*_restored(arguments))
        for method, arguments in changes:
            getattr(native, method)(*_restored(arguments))
        self._native = native

    def copy(self: Self) -> Self:
        """An independent copy, which shares any callables. It costs little."""
        other = object.__new__(type(self))
        vars(other).update({name: shallow_copy(value)
                            for name, value in vars(self).items() if name != "_native"})
        other._native = self._native.copy()
        return other

    __copy__ = copy

    def __getstate__(self) -> dict[str, Any]:
        own = {name: value for name, value in vars(self).items() if name != "_native"}
        return {**own, "_steps": self._calls(), "_version": VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("_version", 1) > VERSION:
            raise Error("this pickle was written by a later release of dsfm")
        vars(self).update(state)
        self._replay(self._steps)
