"""The neighbours of the cells of an array, and the weights between them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import Indices, Numbers, Reals, Shape
from .errors import Error

Offset = tuple[int, ...]


def offset_of(offset: Sequence[int], shape: Shape) -> Offset:
    steps = tuple(_arrays.index_list(offset, "offset").tolist())
    if len(steps) != len(shape):
        raise Error(f"the offset {steps} needs one number for each axis of {shape}")
    return steps


def _first_cells(shape: Shape, offset: Offset) -> tuple[slice, ...]:
    """Those that have a neighbour at the offset."""
    return tuple(slice(max(0, -step), max(0, side - max(0, step)))
                 for side, step in zip(shape, offset))


def pair_weights(weights: Numbers, shape: Shape, offset: Offset) -> Reals:
    """One for each pair. An array of the full shape has it at the cell that the offset leaves."""
    array = _arrays.as_array(weights, "weights")
    if array.shape == shape:
        array = array[_first_cells(shape, offset)]
    pairs = tuple(max(0, side - abs(step)) for side, step in zip(shape, offset))
    return _arrays.spread(array, pairs, f"the weights at the offset {offset}")


def pair_ends(shape: Shape, offset: Offset) -> Indices:
    cells = np.arange(math.prod(shape), dtype=np.int32).reshape(shape)
    back = tuple(-step for step in offset)
    return np.stack([cells[_first_cells(shape, step)].reshape(-1) for step in (offset, back)], 1)


def stencils_of(shape: Shape, weights: Any, neighbours: int | None) -> list[tuple[Offset, Any]]:
    """Each offset with its weights, which may be None. See `grid_cut`."""
    if isinstance(weights, Mapping):
        if neighbours is not None:
            raise Error("give neighbours or a dictionary of offsets, but not both")
        return [(offset_of(offset, shape), own) for offset, own in weights.items()]
    axes = len(shape)
    offsets = [tuple(int(axis == own) for axis in range(axes)) for own in range(axes)]
    if neighbours not in (None, 2 * axes):
        offsets = _neighbourhood(axes, neighbours)
    if not isinstance(weights, (list, tuple)) or axes == 1 and len(weights) != 1:
        return [(offset, weights) for offset in offsets]
    if len(weights) != axes or len(offsets) != axes:
        raise Error(f"a list of weights needs one entry for each of the {axes} axes, and no "
                    "diagonal neighbours; use a dictionary of offsets for those")
    return list(zip(offsets, weights))


def _neighbourhood(axes: int, neighbours: int | None) -> list[Offset]:
    """The offsets that change at most so many axes by one, each in one of its two directions."""
    sizes = [sum(math.comb(axes, k) * 2**k for k in range(1, connectivity + 1))
             for connectivity in range(axes + 1)]
    if neighbours not in sizes[1:] or axes > 6:
        raise Error(f"neighbours must be one of {sizes[1:]}, and is {neighbours!r}")
    connectivity = sizes.index(neighbours or 0)
    return [offset for offset in product((-1, 0, 1), repeat=axes)
            if offset > (0,) * axes and axes - offset.count(0) <= connectivity]
