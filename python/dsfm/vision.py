"""Segmentation, stereo and denoising, on arrays. All take the keywords of `dsfm.minimize` too.

A picture has one to three axes, and perhaps a last one of channels, among which `channels` chooses
by their numbers from 1. `spacing` is the distance between neighbours along each axis. An
`io.Array` brings its own, and marks, masks and regions that are Arrays are turned to match it.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from . import _arrays, _core
from ._arrays import Numbers, Reals, Shape
from ._labels import LabelProblem, distance_of, labelling_of, minimize_labels
from ._options import settings_of
from ._problem import penalty_of
from ._results import LabelResult, Summarized, label_result_of, result_of
from ._volumes import Array, chosen_channels, laid_over
from .errors import Error, warn

__all__ = ["Denoised", "Mark", "denoise", "segment", "stereo", "stereo_problem"]


class Mark(IntEnum):
    """What is known of a pixel. A likely side is a first guess. These are not OpenCV's numbers."""

    NONE = 0
    FOREGROUND = 1
    BACKGROUND = 2
    LIKELY_FOREGROUND = 3
    LIKELY_BACKGROUND = 4


@dataclass(eq=False, repr=False)
class Denoised(Summarized):
    """`samples` has the picture's shape, and `value` is their energy."""

    status: str
    value: float
    lower_bound: float
    smoothness: float
    samples: Reals


def _picture(samples: Reals, colour: bool, spacing: Numbers = None,
             source: Numbers = None) -> tuple[Any, ...]:
    """As the native module takes it. The spacing is by default that of the `source`."""
    shape = samples.shape[:-1] if colour else samples.shape
    if spacing is None and isinstance(source, Array) and source.spacing is not None:
        spacing = [*source.spacing, *[1] * len(shape)][:len(shape)]
    return (_arrays.indices(shape, "the shape"), samples.shape[-1] if colour else 1, samples,
            None if spacing is None else _arrays.real_list(spacing, "spacing"))


def _marks_of(picture: Numbers, marks: Numbers, masks: dict[Mark, Numbers]) -> Any:
    given = {mark: _arrays.mask_of(laid_over(mask, picture, True), mark.name.lower())
             for mark, mask in masks.items() if mask is not None}
    if marks is None and not given:
        raise Error("give marks, or masks of the foreground and the background")
    own = (np.zeros(next(iter(given.values())).shape, np.int32) if marks is None
           else _arrays.indices(laid_over(marks, picture, True), "marks").copy())
    if own.size and not 0 <= own.min() <= own.max() <= max(Mark):
        raise Error("marks must be the numbers of dsfm.vision.Mark; or give masks by keyword")
    if any(mask.shape != own.shape for mask in given.values()):
        raise Error("the marks and the masks must have one shape")
    if np.any(given.get(Mark.FOREGROUND, False) & given.get(Mark.BACKGROUND, False)):
        raise Error("a pixel is marked as both foreground and background")
    for mark in sorted(given, reverse=True):
        own[given[mark]] = mark
    return own


def segment(picture: Numbers, marks: Numbers = None, *, foreground: Numbers = None,
            background: Numbers = None, likely_foreground: Numbers = None,
            likely_background: Numbers = None, spacing: Numbers = None, rounds: int = 3,
            smoothness: float | None = None, neighbours: int | None = None,
            region_weight: float | None = None, region_penalty: str | None = None,
            superpixel_size: int = 16, regions: Numbers = None, channels: Numbers = None,
            classes: Numbers = None, **options: Any) -> Any:
    """Cuts an object out of a picture or a volume. The result's `mask` is the foreground.

    Give masks of the pixels whose side is known or likely, or a `Mark` for each pixel. Some must be
    background; for a box, mark all that lies outside it. The picture has channels if it has one
    more axis than the marks. All are used by default, but for a fourth that is plainly alpha.

    classes: In place of all other marks: 0 for none, or a pixel's class from 1. The result is then
        a LabelResult, whose `labelling` has every pixel's class.
    smoothness: By default the highest that recovers marks which are held back. The result has it.
    """
    masks = {Mark.FOREGROUND: foreground, Mark.BACKGROUND: background,
             Mark.LIKELY_FOREGROUND: likely_foreground, Mark.LIKELY_BACKGROUND: likely_background}
    if classes is not None and any(given is not None for given in (marks, *masks.values())):
        raise Error("give classes or other marks, but not both")
    own = (_marks_of(picture, marks, masks) if classes is None
           else _arrays.indices(laid_over(classes, picture, True), "classes"))
    values = _arrays.as_array(picture, "picture")
    if own.shape not in (values.shape, values.shape[:-1]):
        raise Error(f"the marks have the shape {own.shape}, and the picture {values.shape}")
    samples = _arrays.reals(chosen_channels(values, channels, values.ndim > own.ndim), "picture")
    regions = laid_over(regions, picture, True)
    model = {
        "rounds": _arrays.count(rounds, "rounds"),
        "smoothness": None if smoothness is None else _arrays.number(smoothness, "smoothness"),
        "neighbours": _arrays.count(neighbours or 0, "neighbours"),
        "region_weight": None if region_weight is None else _arrays.number(region_weight, "weight"),
        "region_penalty": None if region_penalty is None else penalty_of(region_penalty),
        "superpixel_size": _arrays.count(superpixel_size, "superpixel_size"),
        "regions": None if regions is None else labelling_of(regions, own.shape, "regions"),
    }
    native = _picture(samples, samples.ndim > own.ndim, spacing, picture)
    found = _core.segment(native, own, classes is not None, model, settings_of(options))
    return (result_of if classes is None else label_result_of)(found, own.shape)


def stereo_problem(left: Numbers, right: Numbers, disparities: int, *, smoothness: float = 0.35,
                   truncation: float = 2) -> LabelProblem:
    """Pixel (y, x) of the left picture, with label d, shows what (y, x - d) of the right one does.

    The pictures are rectified. Unless they are whole numbers from 0 to 255, they are scaled to
    that.
    """
    pair = [_arrays.reals(left, "left"), _arrays.reals(right, "right")]
    if pair[0].shape != pair[1].shape or pair[0].ndim not in (2, 3) or pair[0].size == 0:
        raise Error(f"the pictures have the shapes {pair[0].shape} and {pair[1].shape}")
    if pair[0].shape[2:] == (4,):
        if any(chosen_channels(side, None).values.shape[2] == 4 for side in pair):
            warn("stereo leaves out the fourth channel; give three")
        pair = [_arrays.reals(side[..., :3], "a picture") for side in pair]
    least, most = min(side.min() for side in pair), max(side.max() for side in pair)
    is_whole = all((side == np.floor(side)).all() for side in pair)
    if 0 < most - least < np.inf and not (is_whole and 0 <= least and most <= 255):
        pair = [np.round((side - least) / (most - least) * 255) for side in pair]
    shape: Shape = pair[0].shape[:2]
    return LabelProblem._made_by(shape, "stereo_problem",
                                 *(_picture(side, side.ndim == 3) for side in pair),
                                 _arrays.count(disparities, "disparities"),
                                 _arrays.number(smoothness, "smoothness"),
                                 _arrays.number(truncation, "truncation"))


def stereo(left: Numbers, right: Numbers, disparities: int, *, smoothness: float = 0.35,
           truncation: float = 2, **options: Any) -> LabelResult:
    """Minimizes `stereo_problem`. The labelling is each pixel's disparity."""
    problem = stereo_problem(left, right, disparities, smoothness=smoothness, truncation=truncation)
    return minimize_labels(problem._native, problem.shape, **options)


def denoise(picture: Numbers, smoothness: float | None = None, *, data_cost: str = "quadratic",
            pair_cost: str = "linear", known: Numbers = None, colour: bool | None = None,
            spacing: Numbers = None, effort: float = 1, channels: Numbers = None,
            **options: Any) -> Denoised:
    """Removes noise from a signal, a picture or a volume, and fills in what is not `known`.

    It minimizes the data cost of each known sample, plus smoothness * the pair cost of each two
    neighbours. The costs are distances, as in `LabelProblem`. The default is total variation, which
    is solved exactly on real values; other costs, and gaps, keep to a ladder of levels.

    smoothness: By default it suits the noise that the picture shows.
    colour: Whether the last axis is channels. By default it is if an Array's file says so, if
        `channels` are chosen, or if there are three, after two axes.
    """
    samples = _arrays.reals(picture, "picture")
    if colour is None and isinstance(picture, Array) and (picture.has_channels or picture.axes):
        colour = picture.has_channels or channels is not None and samples.ndim > 3
    if colour is None and channels is None and samples.ndim == 3 and samples.shape[-1] == 4:
        raise Error("the last axis may be channels, with or without alpha, or space; give "
                    "channels=[1, 2, 3], colour=True or colour=False")
    has_colour = bool(colour) if colour is not None else samples.ndim > 2 and (
        samples.shape[-1] == 3 or channels is not None)
    if channels is not None:
        chosen = chosen_channels(samples, channels, has_colour)
        samples, has_colour = chosen.values, chosen.has_channels
    if has_colour and samples.ndim < 2:
        raise Error(f"a picture of the shape {samples.shape} has no last axis of channels")
    seen = None
    if known is not None:
        shape = samples.shape[:-1] if has_colour else samples.shape
        seen = _arrays.mask_of(_arrays.spread(laid_over(known, picture, True), shape, "known"),
                               "known").reshape(shape)
        samples = _arrays.packed(np.where(seen[..., None] if has_colour else seen, samples, 0),
                                 float)
    model = (distance_of(data_cost, "data_cost"), distance_of(pair_cost, "pair_cost"),
             None if smoothness is None else _arrays.number(smoothness, "smoothness"), seen)
    found = _core.denoise(_picture(samples, has_colour, spacing, picture), model,
                          _arrays.number(effort, "effort"), settings_of(options))
    found["samples"] = found["samples"].reshape(samples.shape)
    return Denoised(**found)
