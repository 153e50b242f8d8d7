"""Minimizes sums of submodular functions, and proves the answer.

For the everyday jobs see `grid_cut`, `graph_cut`, `hypergraph_cut`, `label_grid` and `label_graph`.
For any mix of terms, state a `Problem` or a `LabelProblem`, and call `minimize`. Files are in
`dsfm.io`, pictures in `dsfm.vision`, and sums of convex functions in `dsfm.convex`.
"""

from . import _core, convex, io, vision
from ._cuts import graph_cut, grid_cut, hypergraph_cut, label_graph, label_grid
from ._graphs import as_graph, as_hypergraph
from ._hypergraph import Hypergraph
from ._labels import LabelProblem, RoofDual, roof_dual
from ._operators import DenseLayers, dense_layers, isotonic, shrink_groups, total_variation
from ._options import Options, Progress
from ._paths import (Counterexample, LevelSet, Path, Point, Proximal, best_level_set,
                     certify_step, find_counterexample, greedy_vertex, least_ratio,
                     lovasz_extension, minimum_norm_base, parametric_path, proximal, verify_step)
from ._problem import Problem
from ._ratios import (Cluster, DensestSet, GlobalCut, LocalClustering, cut_edges, densest,
                      global_cut, verify_densest)
from ._results import Certificate, LabelCertificate, LabelResult, Result, Routing, Verdict
from ._solving import Flows, Solver, flows_of, minimize, verify
from .errors import (Error, FileError, Infeasible, JournalError, NotSubmodular, OracleError,
                     TermError)
from .vision import denoise, segment, stereo

__version__: str = _core.version

__all__ = [
    "Certificate", "Cluster", "Counterexample", "DenseLayers", "DensestSet", "Error", "FileError",
    "Flows", "GlobalCut", "Hypergraph", "Infeasible", "JournalError", "LabelCertificate",
    "LabelProblem", "LabelResult", "LevelSet", "LocalClustering", "NotSubmodular", "Options",
    "OracleError", "Path", "Point", "Problem", "Progress", "Proximal", "Result", "RoofDual",
    "Routing", "Solver", "TermError", "Verdict", "as_graph", "as_hypergraph", "best_level_set",
    "certify_step", "convex", "cut_edges", "denoise", "dense_layers", "densest",
    "find_counterexample", "flows_of", "global_cut", "graph_cut", "greedy_vertex", "grid_cut",
    "hypergraph_cut", "io", "isotonic", "label_graph", "label_grid", "least_ratio",
    "lovasz_extension", "minimize", "minimum_norm_base", "parametric_path", "proximal", "roof_dual",
    "segment", "shrink_groups", "stereo", "total_variation", "verify", "verify_densest",
    "verify_step", "vision",
]
