"""Reads and writes the formats of the dsfm command. A fault in a file raises `dsfm.FileError`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _core
from ._arrays import Numbers, PathLike, path_of
from ._graphs import as_either
from ._hypergraph import Hypergraph
from ._labels import LabelProblem
from ._problem import Problem
from ._results import Certificate, LabelCertificate, Names
from ._solving import checked, proof_of
from ._volumes import Array, array_from, chosen_channels, fields_of
from .errors import warn_of

__all__ = ["Array", "FileWarning", "NamedProblem", "read_array", "read_certificate",
           "read_hypergraph", "read_image", "read_label_certificate", "read_model", "read_problem",
           "read_sets", "write_array", "write_certificate", "write_hypergraph", "write_problem"]


class FileWarning(UserWarning):
    """A reader had to guess, or a writer left something out."""


def _names(spelled: range | list[str]) -> Names:
    """Names that are all whole numbers become numbers."""
    if isinstance(spelled, range):
        return None if spelled.start == 0 else np.arange(spelled.start, spelled.stop)
    try:
        numbers = np.array(spelled).astype(np.int64)
    except (ValueError, OverflowError):
        return spelled
    return numbers if numbers.astype(str).tolist() == spelled else spelled


def _read_graph(path: PathLike, as_sets: bool, format: str, columns: Sequence[str | int],
                encoding: str, **settings: Any) -> Hypergraph:
    settings.update(format=str(format).replace("_", "-"), columns=list(map(str, columns)),
                    encoding=str(encoding))
    arrays, nodes, edges, messages = _core.read_graph(path_of(path), as_sets, settings)
    warn_of(messages, FileWarning)
    return Hypergraph(len(nodes), **arrays, names=_names(nodes),
                      edge_names=_names(edges) if edges else None)


def read_hypergraph(path: PathLike, *, format: str = "auto", weighted: bool = False,
                    columns: Sequence[str | int] = (), directed: bool | None = None,
                    weight: float | None = None, simple: bool = False,
                    encoding: str = "") -> Hypergraph:
    """A graph or a hypergraph, with the file's names for its nodes.

    It reads hMETIS, HIF, edge lists, tables, METIS, Matrix Market, GraphML and XGI. The keywords
    are the command's flags, and numbered `columns` count from 1 as they do there.
    """
    return _read_graph(path, False, format, columns, encoding, weighted=bool(weighted),
                       directed=None if directed is None else bool(directed),
                       weight=None if weight is None else _arrays.number(weight, "weight"),
                       simple=bool(simple))


def read_sets(path: PathLike, *, format: str = "auto", columns: Sequence[str | int] = (),
              encoding: str = "") -> Hypergraph:
    """An edge for each set and a node for each item, as `Problem.add_coverage` takes them."""
    return _read_graph(path, True, format, columns, encoding, weighted=False, directed=None,
                       weight=None, simple=False)


def write_hypergraph(path: PathLike, hypergraph: Any, *, format: str = "auto") -> None:
    """Writes hMETIS (*.hgr) or HIF (*.hif.json)."""
    own = as_either(hypergraph, None)
    nodes = range(own.nodes) if own.names is None else own.names
    edges = () if own.edge_names is None else own.edge_names
    warn_of(_core.write_graph(path_of(path), vars(own), list(map(str, nodes)),
                              list(map(str, edges)), str(format)), FileWarning)


class NamedProblem(NamedTuple):
    problem: Problem
    #: The file's names for the elements, or None if they are the numbers from 0.
    names: Names


def read_problem(path: PathLike) -> NamedProblem:
    """Reads dsfm's own JSON, or a DIMACS maximum-flow network."""
    native, names, messages = _core.read_problem(path_of(path))
    warn_of(messages, FileWarning)
    return NamedProblem(Problem._around(native, (native.elements(),), []), _names(names))


def write_problem(path: PathLike, problem: Problem) -> None:
    """Writes a problem without callables as JSON."""
    _core.write_problem(path_of(path), checked(problem)._native)


def read_model(path: PathLike, evidence: PathLike | None = None, *,
               logarithms: bool = False) -> LabelProblem:
    """A graphical model in the UAI format. Its most probable labelling has the least energy."""
    arrays, observed, messages = _core.read_model(path_of(path), bool(logarithms),
                                                  b"" if evidence is None else path_of(evidence))
    warn_of(messages, FileWarning)
    problem = LabelProblem._made_by(arrays[0].shape, "problem_of_model", *arrays)
    problem.fix(observed[::2], observed[1::2])
    return problem


def read_certificate(path: PathLike) -> Certificate:
    """Whether it proves anything is for `dsfm.verify` to say."""
    return Certificate(**_core.read_certificate(path_of(path), False))


def read_label_certificate(path: PathLike) -> LabelCertificate:
    """The same for a labelling."""
    return LabelCertificate(**_core.read_certificate(path_of(path), True))


def write_certificate(path: PathLike, certificate: Certificate | LabelCertificate | None) -> None:
    """Writes a file that `dsfm verify` can check."""
    of_labels = isinstance(certificate, LabelCertificate)
    fields = proof_of(certificate, LabelCertificate if of_labels else Certificate)
    _core.write_certificate(path_of(path), fields, of_labels)


def read_array(path: PathLike, *, channels: Numbers = None) -> Array:
    """Reads .npy, NIfTI, NRRD, MetaImage, TIFF, PNG, JPEG or PNM, in its own type of number.

    channels: Those to keep, counted from 1. One channel gets no axis.
    """
    array = array_from(_core.read_array(path_of(path)))
    return array if channels is None else chosen_channels(array, channels)


def read_image(path: PathLike) -> NDArray[Any]:
    """The values alone of `read_array`."""
    return read_array(path).values


def write_array(path: PathLike, values: Numbers, *, like: Array | None = None,
                has_channels: bool | None = None) -> None:
    """Writes the format that the path's ending names, with the geometry of `like`.

    A mask becomes 0 and 255 in a PNG or PNM picture, and otherwise 0 and 1. The last axis is
    channels by default in such a picture with three axes, or if it was so in `like`.
    """
    like = values if like is None and isinstance(values, Array) else like
    array = _arrays.as_array(values, "values")
    is_picture = path_of(path).lower().endswith((b".png", b".pgm", b".ppm"))
    if array.dtype == bool:
        array = array * np.uint8(255 if is_picture else 1)
    if has_channels is None:
        has_channels = is_picture and array.ndim == 3 or (
            like is not None and like.has_channels and like.values.shape == array.shape)
    _core.write_array(path_of(path), fields_of(array, like, bool(has_channels) and array.ndim > 1))
