"""What the solvers return. All of it can be pickled."""

from __future__ import annotations

import reprlib
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _arrays
from ._arrays import Indices, Mask, Reals, Shape, Starts

#: The caller's names for the elements, in their order, or None if they are the numbers from 0.
Names = NDArray[Any] | list[Any] | None


class Summarized:
    """Has a repr of one short line: the fields that ask for one, and then `_also_shown`."""

    _also_shown: tuple[str, ...] = ()

    def __repr__(self) -> str:
        names = [entry.name for entry in fields(self) if entry.repr] + list(self._also_shown)
        shown = (f"{name}={_brief(getattr(self, name))}" for name in names)
        return f"{type(self).__name__}({', '.join(shown)})"


def _brief(value: Any) -> str:
    if not isinstance(value, np.ndarray):
        return reprlib.repr(value)
    if value.ndim > 1:
        return f"<array of shape {value.shape}>"
    most = reprlib.aRepr.maxlist
    return reprlib.repr(value[:most + 1].tolist()) + (f" ({value.size})" * (value.size > most))


@dataclass(eq=False, repr=False)
class Certificate(Summarized):
    """A proof of a lower bound, which `verify` checks without trusting the solver."""

    set: Indices
    value: float
    lower_bound: float
    fingerprint: int = field(repr=False)
    starts: Starts = field(repr=False)
    entries: Reals = field(repr=False)
    orderings: list[tuple[int, float, Indices]] = field(repr=False)
    multiplier: float | None = field(repr=False)

    def _native(self) -> dict[str, Any]:
        return {**vars(self), "set": _arrays.index_list(self.set, "set"),
                "starts": _arrays.packed(self.starts, np.uintp),
                "entries": _arrays.reals(self.entries, "entries")}


@dataclass(eq=False, repr=False)
class LabelCertificate(Summarized):
    """The same for a labelling."""

    labelling: Indices
    value: float
    lower_bound: float
    messages: NDArray[np.float32] = field(repr=False)
    unit: float = field(repr=False)

    def _native(self) -> dict[str, Any]:
        return {**vars(self), "labelling": _arrays.indices(self.labelling, "labelling"),
                "messages": _arrays.packed(self.messages, np.float32)}


@dataclass(frozen=True)
class Verdict:
    """What a certificate proves. It is true if the proof is accepted; otherwise see `fault`."""

    accepted: bool
    fault: str
    value: float
    lower_bound: float
    #: Whether there are black boxes, whose submodularity the proof takes on trust.
    assumes_submodularity: bool
    #: Only for a maximum, such as a density.
    upper_bound: float | None

    def __bool__(self) -> bool:
        return self.accepted


@dataclass(eq=False, repr=False, kw_only=True)
class Chosen(Summarized):
    """A set of elements, in the caller's own terms."""

    #: Their numbers, ascending.
    members: Indices = field(repr=False)
    shape: Shape = field(repr=False)
    names: Names = field(default=None, repr=False)
    _also_shown = ("set",)

    @cached_property
    def set(self) -> Any:
        """An array of the elements' numbers, or a list of their names if they have names."""
        if isinstance(self.names, list):
            return list(map(self.names.__getitem__, self.members.tolist()))
        return self.members if self.names is None else self.names[self.members]

    @cached_property
    def mask(self) -> Mask:
        """Whether each element is in the set. It has the problem's shape."""
        mask = np.zeros(self.shape, bool)
        mask.reshape(-1)[self.members] = True
        return mask


class _Stages(NamedTuple):
    forced: int
    presolved: int
    by_flow: int
    by_oracle: int


class Routing(_Stages):
    """How many elements each stage decided. `by_descent` is not among the tuple's four items."""

    by_descent: int = 0

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, by_descent={self.by_descent})"


@dataclass(eq=False, repr=False)
class Result(Chosen):
    """The best set found, as `set` and as `mask`.

    `status` is "optimal" only if the bound proves it. Otherwise it is "time-limit",
    "evaluation-limit", "interrupted" or "stalled", and `lower_bound` is still true.
    """

    status: str
    value: float
    lower_bound: float
    #: The set values that non-modular terms computed.
    evaluations: int
    routing: Routing = field(repr=False)
    certificate: Certificate | None = field(repr=False)
    #: By term: the set values that each callable computed. It is empty if there is no callable.
    calls: NDArray[np.int64] = field(repr=False)
    #: How many of those the journal answered.
    from_journal: int = field(repr=False)
    #: Only from `segment`: the one that it was given, or chose.
    smoothness: float | None = field(default=None, repr=False, kw_only=True)


def with_certificate(native: dict[str, Any], kind: type = Certificate) -> dict[str, Any]:
    proof = native["certificate"]
    return {**native, "certificate": None if proof is None else kind(**proof)}


def result_of(native: dict[str, Any], shape: Shape, names: Names = None) -> Result:
    *stages, by_descent = native["routing"]
    native["routing"] = Routing(*stages)
    native["routing"].by_descent = by_descent
    return Result(**with_certificate(native), shape=shape, names=names)


@dataclass(eq=False, repr=False)
class LabelResult(Summarized):
    """The best labelling found. `status` is as in Result, or "local-optimum" without a proof."""

    status: str
    value: float
    lower_bound: float
    #: A label for each variable, in the problem's shape.
    labels: Indices = field(repr=False)
    #: The binary problems solved, and those of them that were not submodular.
    moves: int = field(repr=False)
    bounded_moves: int = field(repr=False)
    evaluations: int = field(repr=False)
    #: Of message passing.
    passes: int = field(repr=False)
    certificate: LabelCertificate | None = field(repr=False)
    names: Names = field(default=None, repr=False)
    smoothness: float | None = field(default=None, repr=False)
    _also_shown = ("labelling",)

    @cached_property
    def labelling(self) -> Any:
        """`labels`, or a dictionary from name to label if the variables have names."""
        if self.names is None:
            return self.labels
        names = self.names if isinstance(self.names, list) else self.names.tolist()
        return dict(zip(names, self.labels.tolist()))


def label_result_of(native: dict[str, Any], shape: Shape, names: Names = None) -> LabelResult:
    native["labels"] = native["labels"].reshape(shape)
    return LabelResult(**with_certificate(native, LabelCertificate), names=names)
