"""Turns whatever the caller has into the arrays that the native module takes."""

from __future__ import annotations

import math
import operator
import os
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from .errors import Error

Reals = NDArray[np.float64]
Indices = NDArray[np.int32]
Starts = NDArray[np.uintp]
Mask = NDArray[np.bool_]
Shape = tuple[int, ...]
#: An array of any number type, order or stride, or numbers in any iterable.
Numbers = Any
PathLike = Union[str, "os.PathLike[str]"]

LARGEST_INDEX = 2**31 - 1


def as_array(values: Numbers, name: str) -> NDArray[Any]:
    """The values as they are, if they are real numbers."""
    if isinstance(values, np.ndarray) and np.any(getattr(values, "mask", False)):
        raise Error(f"{name} has masked entries; fill them first")
    if not isinstance(values, (np.ndarray, Sequence)) and not hasattr(values, "__array__"):
        if is_sparse(values):
            values = values.toarray()
        elif isinstance(values, Iterable) and not isinstance(values, dict):
            values = list(values)
    try:
        array = np.asarray(values)
        if array.dtype == object:
            array = np.vectorize(_real_number, otypes=[float])(array)
    except (TypeError, ValueError, OverflowError) as error:
        raise Error(f"{name} must be an array of real numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise Error(f"{name} must be real numbers, not {array.dtype}")
    return array


def _real_number(value: Any) -> float:
    if isinstance(value, (str, bytes)):
        raise TypeError(f"{value!r} is text")
    return float(value)


def is_sparse(value: Any) -> bool:
    return hasattr(value, "tocoo")


def packed(array: NDArray[Any], dtype: Any) -> NDArray[Any]:
    """Contiguous, aligned and in this machine's byte order. It is copied only if it must be."""
    array = np.asarray(array, dtype=dtype, order="C")
    plain = array if array.flags.aligned else array.copy()
    return plain.view(dtype)


def reals(values: Numbers, name: str) -> Reals:
    return packed(as_array(values, name), np.float64)


def mask_of(values: Numbers, name: str) -> Mask:
    array = as_array(values, name)
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise Error(f"{name} holds NaN; fill it with True or False")
    return np.asarray(array != 0)


def indices(values: Numbers, name: str) -> Indices:
    array = as_array(values, name)
    if array.dtype == bool:
        raise Error(f"{name} must be whole numbers, not True and False")
    if array.size and array.dtype != np.int32:
        if not -LARGEST_INDEX <= float(array.min()) <= float(array.max()) <= LARGEST_INDEX:
            raise Error(f"{name} has a number that is out of range")
        if array.dtype.kind == "f" and (array != np.floor(array)).any():
            raise Error(f"{name} must be whole numbers")
    return packed(array, np.int32)


def flat(array: NDArray[Any], name: str) -> NDArray[Any]:
    """One number, or a list of them."""
    if array.ndim > 1:
        raise Error(f"{name} must have one axis, and has the shape {array.shape}")
    return array.reshape(-1)


def index_list(values: Numbers, name: str) -> Indices:
    return flat(indices(values, name), name)


def real_list(values: Numbers, name: str) -> Reals:
    return flat(reals(values, name), name)


def spread(values: Numbers, shape: Shape, name: str) -> Reals:
    """One number for each cell: from one for all, or an array that has the shape or is flat."""
    array = reals(values, name)
    if array.ndim == 0:
        return np.full(math.prod(shape), array)
    if array.shape != shape and array.shape != (math.prod(shape),):
        raise Error(f"{name} must have the shape {shape}, and has {array.shape}")
    return array.reshape(-1)


def members_of(chosen: Numbers, shape: Shape, name: str, *, may_repeat: bool = False) -> Indices:
    """The cells that a mask marks, or a list of cells' numbers."""
    if isinstance(chosen, tuple) and len(chosen) == len(shape) > 1:
        raise Error(f"{name}: a tuple could be coordinates; give a mask, or a list of the cells' "
                    "numbers, as np.ravel_multi_index finds them")
    array = as_array(chosen, name)
    if array.dtype != bool:
        if not may_repeat and array.size == math.prod(shape) > 2 and np.isin(array, (0, 1)).all():
            raise Error(f"{name}: a mask must be True and False, not 0 and 1")
        return index_list(array, name)
    if array.shape != shape and array.shape != (math.prod(shape),):
        raise Error(f"{name} is a mask of the shape {array.shape}, and not {shape}")
    return np.flatnonzero(array).astype(np.int32)


def number(value: Any, name: str) -> float:
    try:
        return _real_number(value)
    except (TypeError, ValueError, OverflowError):
        raise Error(f"{name} must be a real number, not {value!r}") from None


def count(value: Any, name: str, most: int = LARGEST_INDEX) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        raise Error(f"{name} must be a whole number, not {value!r}") from None
    if not 0 <= whole <= most:
        raise Error(f"{name} must be from 0 to {most}, and is {whole}")
    return whole


def shape_of(value: int | Sequence[int], name: str) -> Shape:
    """From a size, or from several."""
    sides = value if isinstance(value, Iterable) else [value]
    shape = tuple(count(side, name) for side in sides)
    count(math.prod(shape), name)
    return shape


def choice(value: Any, words: Sequence[str], name: str) -> int:
    """The word's place. It may have "_" for "-"."""
    word = value.replace("_", "-") if isinstance(value, str) else None
    if word not in words:
        raise Error(f"{name} must be one of {', '.join(words)}; it is {value!r}")
    return words.index(word)


def starts_of(lengths: NDArray[Any]) -> Starts:
    starts = np.zeros(len(lengths) + 1, np.uintp)
    np.cumsum(lengths, out=starts[1:], dtype=np.uintp)
    return starts


def flattened(rows: Iterable[Any], name: str) -> tuple[Starts, list[Any]]:
    """The items of all the rows, and where each row starts."""
    try:
        lists = [row if isinstance(row, (list, tuple)) else _listed(row) for row in rows]
    except TypeError as error:
        raise Error(f"{name} must be a list of lists: {error}") from None
    return starts_of(np.fromiter(map(len, lists), np.intp)), list(chain.from_iterable(lists))


def _listed(row: Any) -> list[Any]:
    if isinstance(row, (str, bytes)):
        raise TypeError(f"{row!r} is text")
    return list(row.tolist() if isinstance(row, np.ndarray) else row)


def function_of(function: Any) -> Any:
    if not callable(function):
        raise Error(f"{function!r} is not callable")
    return function


def path_of(path: PathLike) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise Error("a path cannot hold a null character")
    return encoded
