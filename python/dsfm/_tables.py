"""Takes data frames, Series and dictionaries of attributes apart. The library says what their names
mean, by the rules of its files. pandas is never imported."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from .errors import Error, warn

NUMBERS = (int, float, np.number)


def is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "__array__")


def labels_of(value: Any) -> list[Any] | None:
    """Of a Series, or of a frame's rows."""
    index = getattr(value, "index", None)
    return list(index.tolist()) if hasattr(index, "tolist") and index is not None else None


def is_missing(value: Any) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas' NA.
        return True


def by_number(values: Any, *, masks_only: bool = False) -> Any:
    """A Series or a frame whose labels are the numbers from 0, in their order."""
    labels = labels_of(values)
    if labels is None or masks_only and np.asarray(values).dtype != bool:
        return values
    is_numbered = set(labels) == set(range(len(labels)))
    return np.asarray(values)[np.argsort(labels)] if is_numbered else values


def _warn_with_hint(messages: list[tuple[str, str]], hint: str = "") -> None:
    for message, option in messages:
        warn(f"{message}; {hint}" if option else message)


def check_names(names: list[Any]) -> None:
    for name in names:
        if not isinstance(name, (str, int)) and is_missing(name):
            raise Error(f"a node is missing: it is given as {name!r}")
    _warn_with_hint(_core.check_spellings([name.encode(errors="surrogatepass") for name in names
                                           if isinstance(name, str)]))


def weights_in(data: list[Any], given: Any) -> Any:
    """From a weight or a dictionary of attributes for each edge. `given` may name an attribute."""
    if not data or given is not None and not isinstance(given, str):
        return None
    if not all(issubclass(kind, Mapping) for kind in set(map(type, data))):
        return data
    keys = list(dict.fromkeys(chain.from_iterable(data)))
    if given is not None and given not in keys:
        raise Error(f"no edge has the attribute {given!r}")
    keys = keys if given is None else [given]
    samples = (next(own[key] for own in data if key in own) for key in keys)
    place, absent, messages = _core.find_weights(
        [(str(key), isinstance(one, NUMBERS) and not isinstance(one, bool))
         for key, one in zip(keys, samples)])
    if given is None:
        _warn_with_hint(messages, "weights= takes an attribute's name, or 1")
    place = place if given is None else 0
    return None if place is None else [own.get(keys[place], absent) for own in data]


class Frame:
    """A data frame of edges, with the layout that its columns' names state."""

    def __init__(self, frame: Any, weights: Any) -> None:
        self.names, self._labels = list(frame.columns), labels_of(frame)
        self.columns = _columns_of(frame)
        self.format, self.first, self.second, self.members, place, messages = _core.find_layout(
            _attributes_of(self.names, self.columns))
        if isinstance(weights, str):
            if weights not in self.names:
                raise Error(f"the frame has no column {weights!r}")
            place = self.names.index(weights)
        elif weights is None:
            _warn_with_hint(messages, "weights= takes a column's name, or 1")
        own = labels_of(weights)
        if own and self._labels and own != self._labels and set(own) == set(self._labels):
            weights = weights.loc[self._labels]
        is_given = weights is not None and not isinstance(weights, str)
        self.weights = weights if is_given else None if place is None else self.columns[place]
        self._is_by_row = not is_given

    def ends(self) -> NDArray[Any]:
        first, second = self.columns[self.first], self.columns[self.second]
        kinds = {first.dtype.kind, second.dtype.kind}
        as_they_are = first.dtype == second.dtype or kinds <= set("if")
        return np.stack([own if as_they_are else own.astype(object) for own in (first, second)], 1)

    def groups(self) -> tuple[dict[Any, list[Any]], Any]:
        """The members of each edge, and the edges' weights."""
        is_named = self.format != "edges"
        members = self.columns[self.second:self.second + self.members] if is_named else self.columns
        edges = self.columns[self.first].tolist() if is_named else range(len(members[0]))
        groups: dict[Any, list[Any]] = {}
        for edge, *cells in zip(edges, *(column.tolist() for column in members)):
            if is_missing(edge):
                raise Error("an edge's name is missing")
            own = groups.setdefault(edge, [])
            for cell in cells:
                if self.format == "named" and len(cells) == 1 and isinstance(cell, Iterable):
                    if isinstance(cell, str):
                        raise Error(f"the members {cell!r} are one text; split it into a list")
                    own.extend(cell)
                elif self.format == "incidence" or not is_missing(cell):
                    own.append(cell)
        if self.weights is None or not self._is_by_row:
            return groups, self.weights
        weights: dict[Any, float] = {}
        for edge, weight in zip(edges, self.weights.tolist()):
            if weights.setdefault(edge, weight) != weight:
                raise Error(f"the edge {edge!r} has two weights")
        return groups, list(weights.values())


def _columns_of(frame: Any) -> list[NDArray[Any]]:
    if hasattr(frame, "iloc"):
        return [np.asarray(frame.iloc[:, place]) for place in range(len(frame.columns))]
    return [np.asarray(frame[name]) for name in frame.columns]


def _attributes_of(names: list[Any], columns: list[NDArray[Any]]) -> list[tuple[str, bool]]:
    return [(str(name), column.dtype.kind in "iuf") for name, column in zip(names, columns)]


def labelled_matrix(frame: Any) -> tuple[NDArray[Any], list[Any]] | None:
    """If rows and columns have the same labels: the numbers in the rows' order, and the labels."""
    if len(frame) != len(frame.columns) or (labels := labels_of(frame)) is None:
        return None
    places = {str(name): place for place, name in enumerate(frame.columns)}
    if places.keys() != set(map(str, labels)) or len(places) != len(labels):
        return None
    if labels == list(frame.columns) == list(range(len(labels))):
        return None  # These are no labels of the user's.
    return np.asarray(frame)[:, [places[str(label)] for label in labels]], labels


def costs_by_label(costs: Any, nodes: Iterable[Any]) -> Any:
    """A dictionary, if the costs are a Series or a frame whose labels may be those of nodes."""
    labels = labels_of(costs)
    if is_frame(costs):
        columns = _columns_of(costs)
        place = _core.find_node_column(_attributes_of(list(costs.columns), columns))
        if place is not None and len(columns) > 1:
            labels = columns.pop(place).tolist()
            costs = columns[0] if len(columns) == 1 else np.stack(columns, 1)
    if labels is None:
        return costs
    if labels == list(range(len(labels))) and labels_of(costs) is not None:
        names = list(nodes)
        if len(names) == len(labels) and not set(names) <= set(labels):
            if set(names) & set(labels):
                warn("the costs' labels count from 0 and the nodes do not, so they are taken in "
                     "the nodes' order; give a dictionary to go by label, or an array to go by "
                     "place")
            return np.asarray(costs)
    by_label = dict(zip(labels, np.asarray(costs)))
    if len(by_label) != len(labels):
        raise Error("the costs have a label twice")
    return by_label
