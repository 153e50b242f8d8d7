"""Arrays that know their axes and where they lie, on their way to and from the native module."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _core
from ._arrays import Numbers, Reals
from ._results import Summarized
from .errors import Error, warn_of

#: In the library's order.
_NUMBER_TYPES = [np.dtype(code) for code in "u1 i1 u2 i2 u4 i4 u8 i8 f4 f8".split()]


@dataclass(eq=False, repr=False)
class Array(Summarized):
    """An array, and where its cells lie in space. It can be given wherever an array can."""

    values: NDArray[Any]
    #: Whether the file says that the last axis is channels, such as colours.
    has_channels: bool = False
    #: Between neighbours along each axis. It is None if the file does not say, like `to_world`.
    spacing: Reals | None = None
    unit: str = ""
    #: Three rows, which take (i, j, k, 1) to a position, as NIfTI's affine does.
    to_world: Reals | None = field(default=None, repr=False)
    nifti_header: bytes = field(default=b"", repr=False)
    #: A letter for each axis but the channels: X, Y, Z, T for time, or Q. Empty if not stated.
    axes: str = ""
    #: The file that it came from.
    name: str = field(default="", repr=False)
    #: If the file stores whole numbers and a slope, the distance between the values it can hold.
    step: float = field(default=0, repr=False)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)


def fields_of(values: Numbers, like: Array | None, has_channels: bool) -> dict[str, Any]:
    """The values in their own type if the library has it, with all else from `like`."""
    array = _arrays.as_array(values, "values")
    kind = np.dtype("u1") if array.dtype == bool else array.dtype.newbyteorder("=")
    number = _NUMBER_TYPES.index(kind if kind in _NUMBER_TYPES else np.dtype("f8"))
    fields = vars(Array(array)) | vars(like or Array(array))
    lists = {key: _arrays.reals(fields[key], key) for key in ("spacing", "to_world")
             if fields[key] is not None}
    return fields | lists | {
        "shape": np.array(array.shape, np.int64), "type": number, "has_channels": has_channels,
        "name": fields["name"] or "the array",
        "bytes": _arrays.packed(array, _NUMBER_TYPES[number]).reshape(-1).view(np.uint8)}


def array_from(fields: dict[str, Any], messages: Iterable[tuple[str, str]] = ()) -> Array:
    warn_of(messages)
    values = fields.pop("bytes").view(_NUMBER_TYPES[fields.pop("type")])
    spacing, to_world = fields.pop("spacing"), fields.pop("to_world")
    return Array(values.reshape(fields.pop("shape")), spacing=spacing if spacing.size else None,
                 to_world=to_world.reshape(3, 4) if to_world.size else None, **fields)


def chosen_channels(picture: Numbers, channels: Numbers, has_channels: bool | None = None) -> Array:
    """With these channels, counted from 1; or, for None, with all but a plain alpha."""
    like = picture if isinstance(picture, Array) else Array(picture)
    if has_channels is None:
        has_channels = like.has_channels or like.values.ndim >= (4 if like.axes else 3)
    numbers = _arrays.index_list([] if channels is None else channels, "channels")
    if channels is not None and not numbers.size:
        raise Error("channels must name at least one")
    fields = fields_of(picture, like, has_channels and like.values.ndim > 1)
    return array_from(*_core.with_channels(fields, numbers))


def laid_over(layer: Numbers, under: Numbers, labels: bool = False) -> Numbers:
    """An Array is turned to match another, and its `labels` are freed of a slope's rounding."""
    if not isinstance(layer, Array):
        return layer
    base = under if isinstance(under, Array) else Array(np.zeros(0))
    form = fields_of((), base, False) | {
        "shape": np.array(np.shape(base)[:-1 if base.has_channels else None], np.int64)}
    return array_from(*_core.laid_over(fields_of(layer, layer, layer.has_channels), form, labels))
