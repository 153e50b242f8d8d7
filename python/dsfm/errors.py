"""What dsfm raises for bad input. A callable's own exception is never wrapped in one of these."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterable
from typing import Any, ClassVar


def warn(message: str, kind: type[Warning] = UserWarning) -> None:
    """Points to the caller's own line, however deep in the package it is raised."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, kind, level)


def warn_of(messages: Iterable[tuple[str, str]], kind: type[Warning] = UserWarning) -> None:
    """The library's warnings: each a message, and perhaps a keyword that settles it."""
    for message, option in messages:
        warn(_with_keyword(message, option), kind)


def _with_keyword(message: str, option: str) -> str:
    return f"{message} (see the keyword: {option})" if option else message


class Error(ValueError):
    """Bad input. Every other exception here is a kind of it."""

    def __str__(self) -> str:
        return str(self.args[0]) if self.args else ""


class TermError(Error):
    """A term is malformed, or its function gave a bad value. `term` is its number."""

    def __init__(self, message: str, term: int) -> None:
        super().__init__(message, term)
        self.term = term


class NotSubmodular(TermError):
    """A term's values contradict submodularity."""


class Infeasible(Error):
    """It has been proved that nothing meets the constraints."""


class OracleError(TermError):
    """A convex oracle gave a bad answer, or contradicted convexity."""

    #: `convex.Result`, which that module sets.
    _result: ClassVar[Callable[..., Any]]

    def __init__(self, message: str, term: int, fields: dict[str, Any] | None = None) -> None:
        super().__init__(message, term)
        self._fields = fields

    @property
    def so_far(self) -> Any:
        """The `convex.Result` of the last whole round, or None if there was none."""
        return None if self._fields is None else type(self)._result(**self._fields)


class FileError(Error):
    """A file cannot be read, understood or written. The message names it, and the line.

    `option` is a keyword under which the file might be read. It may be empty.
    """

    def __init__(self, message: str, option: str = "") -> None:
        super().__init__(_with_keyword(message, option))
        self.option = option


class JournalError(Error):
    """A journal cannot be opened, understood or written, or it belongs to another problem."""
