"""The pickles that release 1.1.0 wrote under NumPy 1, of each class that pickles.

Each file holds a dictionary of objects. The problems are stated again here as formulas, and the
answers are checked by brute force or in closed form. Only the counts of work are the release's own.
"""

import dataclasses
import itertools
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import dsfm
from dsfm import convex

INF = math.inf
FILES = Path(__file__).parent / "v1.1"


def opened(name):
    return pickle.loads((FILES / f"{name}.pickle").read_bytes())


def check(thing, kind, **content):
    """A field that a later release adds must be there too, and so needs a default."""
    assert type(thing) is kind and repr(thing)
    for field in dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ():
        assert hasattr(thing, field.name)
    for name, expected in content.items():
        found = getattr(thing, name)
        assert (found.tolist() if isinstance(found, np.ndarray) else found) == expected, name


def subsets(size):
    return [[v for v in range(size) if bits >> v & 1] for bits in range(1 << size)]


def every_term(members):
    """On a grid of two rows of three."""
    x = np.isin(np.arange(6), members).astype(int)
    grid = x.reshape(2, 3)
    side = min(x[:5].sum(), 5 - x[:5].sum())
    weight = x[[0, 2, 5]] @ [1, 2, 4]
    matrix = np.array([[2, 0.5, 0], [0.5, 3, 1], [0, 1, 4]])
    rows = np.flatnonzero(x[3:])
    return sum([
        7.5 + x @ [-14, -9, 6, -12, 1, 5],
        1.5 * (x[0] != x[1]) + 0.25 * (x[1] != x[5]) + 0.75 * (x[2] > x[3]),
        0.5 * (x[0] > x[4]) + 1.25 * (x[4] > x[0]),
        0.125 * np.abs(grid[0] - grid[1]) @ [1, 2, 3],
        0.1 * min(side, 1) + 0.2 * side + 0.3 * min(side, 1.5) + 0.4 * side**0.5,
        0.5 * side * (5 - side) / 4 + 0.06 * side * (5 - side),
        0.7 * (x[[0, 1]].any() and not x[[2, 4]].all()),
        0.35 * (np.ptp(x[[0, 1, 3]]) + np.ptp(x[[2, 5]])),
        [0, 2, 3, 3.5][x[[1, 3, 5]].sum()],
        0.9 * (x[0] | x[4]) + 1.1 * (x[4] | x[2]),
        0.2 * weight**0.5 + 0.3 * math.log1p(weight) + 0.4 * min(weight, 2.5),
        0.15 * (weight * (7 - weight))**0.5,
        [0, 1, 2, 2.5][x[4] + 2 * x[1]],
        sum([0, 0.3, 0.6, 0.2][a + 2 * b] for row in grid for a, b in zip(row, row[1:])),
        0.5 * np.linalg.slogdet(matrix[np.ix_(rows, rows)])[1],
    ])


def network(members):
    x = np.isin(np.arange(5), members)
    if not x[0] or x[3] or x[4] > x[1]:
        return INF
    return sum(w * (x[u] > x[v]) for u, v, w in [(0, 1, 5), (1, 2, 2), (2, 3, 4)])


def chain(members):
    x = np.isin(np.arange(3), members)
    return x @ [-3, 1, 4] + (x[0] != x[1]) + 0.5 * (x[1] != x[2])


@pytest.mark.parametrize("name, formula, shape, terms", [
    ("every_term", every_term, (2, 3), 22), ("network", network, (5,), 1),
    ("chain", chain, (3,), 2)])
def test_a_problem_on_sets_and_its_result(name, formula, shape, terms):
    stored = opened("sets")
    problem, result = stored[name], stored[f"{name}_result"]
    check(problem, dsfm.Problem, shape=shape)
    assert problem.terms >= terms  # A copy may group them otherwise.
    every = subsets(math.prod(shape))
    assert [problem.value(members) for members in every] == approx(list(map(formula, every)))
    best = min(every, key=formula)
    least = approx(formula(best), rel=1e-6)
    for found in (result, dsfm.minimize(problem, certificate=True)):
        check(found, dsfm.Result, status="optimal", value=least, lower_bound=least, members=best,
              set=best, shape=shape, names=None, calls=[], from_journal=0)
        check(found.certificate, dsfm.Certificate, set=best, value=least, lower_bound=least,
              multiplier=None)
        assert found.mask.shape == shape and np.flatnonzero(found.mask).tolist() == best
        assert type(found.routing) is dsfm.Routing and sum(found.routing) == math.prod(shape)
        check(dsfm.verify(problem, found.certificate), dsfm.Verdict, accepted=True,
              lower_bound=least)


def test_what_else_is_found_of_sets():
    stored = opened("sets")
    check(stored["flows"], dsfm.Flows, edges=[[0, 1], [1, 2], [2, 3]], amounts=[2, 2, 2])
    check(stored["verdict"], dsfm.Verdict, accepted=True, fault="", value=2, lower_bound=approx(2),
          assumes_submodularity=False, upper_bound=None)
    check(stored["path"], dsfm.Path, status="optimal", order=[0, 1, 2], sizes=[0, 1, 2, 3],
          breakpoints=[-INF, -2, 0.5, 3.5], values=[0, -2, -1.5, 2], weights=[0, 1, 2, 3],
          evaluations=0)
    assert stored["path"].set_of(2).tolist() == [0, 1]
    for proof in (stored["step_proof"], dsfm.certify_step(stored["chain"], 1, stored["path"], 2)):
        assert 0.5 <= proof.multiplier <= 3.5
        check(dsfm.verify_step(stored["chain"], 1, proof), dsfm.Verdict, accepted=True, value=-1.5)
    check(stored["point"], dsfm.Point, status="optimal", x=[-2, 0.5, 3.5])
    check(stored["level_set"], dsfm.LevelSet, members=[0], value=-2, shape=(3,), names=None)
    check(stored["counterexample"], dsfm.Counterexample, smaller=[], larger=[1], added=0,
          gain_on_smaller=1, gain_on_larger=3)
    check(stored["named_problem"], dsfm.io.NamedProblem, names=[1, 2, 3])
    assert dsfm.minimize(stored["named_problem"].problem).value == 2


def test_the_result_of_a_callable():
    problem = dsfm.Problem(3)
    problem.add_modular([-2, -1, 0.5])
    problem.add_term([0, 1, 2], lambda members: len(members)**0.5)
    result = opened("sets")["callable_result"]
    check(result, dsfm.Result, status="optimal", value=approx(2**0.5 - 3), set=[0, 1],
          evaluations=4, calls=[0, 4], routing=(0, 0, 0, 3), from_journal=4)
    check(dsfm.verify(problem, result.certificate), dsfm.Verdict, accepted=True,
          lower_bound=approx(2**0.5 - 3), assumes_submodularity=True)


def test_graphs_and_what_is_found_of_them():
    """Four nodes that are all joined, a bridge of weight 1, and a triangle."""
    stored = opened("graphs")
    graph, names = stored["graph"], list("abcdxyz")
    pins = [0, 1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3, 3, 4, 4, 5, 4, 6, 5, 6]
    check(graph, dsfm.Hypergraph, nodes=7, starts=list(range(0, 21, 2)), pins=pins, roles=None,
          weights=[2] * 6 + [1, 2, 2, 2], names=names, edge_names=None)
    assert graph.numbers_of(["z", "b"]).tolist() == [6, 1]
    check(stored["directed"], dsfm.Hypergraph, nodes=3, starts=[0, 3, 5], pins=[0, 1, 2, 2, 0],
          weights=[1.5, INF], roles=[1, 3, 2, 1, 2], names=[10, 20, 30], edge_names=["p", "q"])
    assert dsfm.hypergraph_cut(stored["directed"], 10, 30).value == 1.5

    common = dict(status="optimal", shape=(7,), names=names)
    for cut in (stored["cut"], dsfm.graph_cut(graph, "a", "z")):
        check(cut, dsfm.Result, **common, value=1, lower_bound=1, set=names[:4], certificate=None,
              mask=[True] * 4 + [False] * 3)
    check(stored["global_cut"], dsfm.GlobalCut, **common, value=1, lower_bound=1, set=names[4:])
    check(stored["densest"], dsfm.DensestSet, **common, set=names[:4], density=3, edge_weight=12,
          upper_bound=approx(3), evaluations=0)
    check(dsfm.verify_densest(graph, stored["densest"].certificate), dsfm.Verdict, accepted=True,
          upper_bound=approx(3))
    clustering = stored["clustering"]
    for cluster in (stored["cluster"], clustering.find(["x", "y", "z"], certificate=True)):
        check(cluster, dsfm.Cluster, **common, set=names[4:], ratio=approx(1 / 13), locality=1,
              conductance=approx(1 / 13), reference_conductance=approx(1 / 13))
        assert clustering.verify(["x", "y", "z"], cluster.certificate)
    assert stored["linear_clustering"].find([0, 1]).conductance == approx(2 / 4)


def uniform(x):
    a, b, c, d = x
    costs = [[0, 2, 5], [4, 1, INF], [3, 3, 0], [1, 0, 2]]
    return sum([
        sum(costs[v][x[v]] for v in range(4)),
        0.5 * sum((label - target)**2 for label, target in zip(x, [0, 1.5, 2, 1])),
        1.5 * (a != b) + 0.75 * min(abs(b - c), 1.5) + 0.25 * (c - d)**2,
        2 * [[0, 1, 3], [2, 0, 1], [4, 1, 0]][a][d],
        (9 * a + 3 * c + d) % 5 / 4,
        0.6 * min(4 - max(map(x.count, x)), 1),
    ])


def own(x):
    return INF if x[2] != 1 else [[4, 1, 3], [2, 5, 0.5]][x[0]][x[1]] + [1, 0.25][x[2]]


def model(x):
    return -math.log([0.25, 0.75][x[0]] * [[0.5, 0.3, 0.2], [0.1, 0.1, 0.8]][x[0]][x[1]])


def binary(x):
    return [0, -2][x[0]] + [0, 1][x[1]] + 3 * (x[0] == x[1])


@pytest.mark.parametrize("formula, counts, shape", [
    (uniform, [3] * 4, (2, 2)), (own, [2, 3, 2], (3,)), (model, [2, 3], (2,)),
    (binary, [2, 2], (2,))])
def test_a_problem_on_labels_and_its_result(formula, counts, shape):
    stored = opened("labels")
    problem, result = stored[formula.__name__], stored[f"{formula.__name__}_result"]
    check(problem, dsfm.LabelProblem, shape=shape, variables=len(counts))
    every = list(itertools.product(*map(range, counts)))
    assert [problem.value(np.reshape(x, shape)) for x in every] == approx(list(map(formula, every)))
    best = min(every, key=formula)
    for found in (result, dsfm.minimize(problem, certificate=True)):
        check(found, dsfm.LabelResult, value=approx(formula(best)), names=None,
              labelling=np.reshape(best, shape).tolist())
        check(found.certificate, dsfm.LabelCertificate, labelling=list(best), value=found.value)
        verdict = dsfm.verify(problem, found.certificate)
        assert verdict and verdict.lower_bound == approx(found.lower_bound, abs=1e-4)
        assert found.lower_bound <= formula(best) + 1e-12


def test_what_else_is_found_of_labels():
    stored = opened("labels")
    check(stored["roof_dual"], dsfm.RoofDual, status="optimal", lower_bound=-2, labelling=[1, 0])
    check(stored["named_result"], dsfm.LabelResult, status="optimal", value=1, lower_bound=1,
          labels=[0, 1], labelling={"a": 0, "b": 1}, names=["a", "b"], certificate=None, moves=0,
          bounded_moves=0, evaluations=0, passes=0)


def test_pictures():
    stored = opened("pictures")
    right = np.arange(60).reshape(5, 12)**2 * 37 % 251
    stereo, fresh = stored["stereo"], dsfm.vision.stereo_problem(np.roll(right, 2, 1), right, 4)
    for labels in np.random.default_rng(0).integers(4, size=(5, 5, 12)):
        assert stereo.value(labels) == fresh.value(labels)
    assert (dsfm.minimize(stereo).labels[:, 4:-2] == 2).all()
    # Each half moves by smoothness / 4, which costs 4 * 0.5^2 + 2 * 9.
    check(stored["denoised"], dsfm.vision.Denoised, status="optimal", value=approx(19),
          lower_bound=approx(19), smoothness=2, samples=approx([0.5, 0.5, 9.5, 9.5]))
    assert stored["marks"] == list(dsfm.vision.Mark) == [0, 1, 2, 3, 4]
    array = stored["array"]
    check(array, dsfm.io.Array, values=np.arange(12).reshape(2, 3, 2).tolist(), has_channels=False,
          spacing=[0.5, 2, 3], unit="mm", to_world=None)
    assert np.asarray(array).dtype == np.int16 and len(array.nifti_header) >= 348


def test_an_array_can_be_written_again(tmp_path):
    array = opened("pictures")["array"]
    dsfm.io.write_array(tmp_path / "again.nii", array)
    check(dsfm.io.read_array(tmp_path / "again.nii"), dsfm.io.Array, values=array.values.tolist(),
          spacing=[0.5, 2, 3], unit="mm")


# The stored problems name these two functions, and this module.
def bowl(x):
    return (x - 2) @ (x - 2), 2 * (x - 2)


def disc(x):
    return None if x @ x <= 1 else convex.Halfspace(x / np.linalg.norm(x), 1)


def test_convex_problems_and_their_results():
    stored = opened("convex")
    # (a - 2)^2 + (b - 2)^2 + c^2 - c + 3 |d - 1|, with a + b = 2 and c <= 0.25.
    check(stored["box"], convex.Problem, dimension=4)
    for found in (stored["box_result"], convex.minimize(stored["box"])):
        check(found, convex.Result, status="optimal", value=approx(1.8125, rel=1e-5),
              lower_bound=approx(1.8125, rel=1e-5), point=approx([1, 1, 0.25, 1], abs=0.01),
              equation_multipliers=approx([2], abs=0.05), from_journal=0,
              inequality_multipliers=approx([0.5], abs=0.05))
    check(stored["box_result"], convex.Result, rounds=13, calls=[13])
    # 3a + 4b, within 2 of (1, 1).
    check(convex.minimize(stored["ball"]), convex.Result, value=approx(-3, rel=1e-5))
    # a + 2b on the unit disc, with a = b.
    check(stored["blocks"], convex.BlockProgram, dimension=2)
    check(convex.minimize(stored["blocks"]), convex.Result, value=approx(-3 / 2**0.5, rel=1e-5))


def test_plain_records():
    stored = opened("records")
    check(stored["box"], convex.Box, lower=[0, 1], upper=5)
    check(stored["ball"], convex.Ball, centre=[1, 2], radius=3)
    check(stored["halfspace"], convex.Halfspace, normal=[1, -1], offset=0.5)
    check(stored["progress"], dsfm.Progress, value=3, lower_bound=1, evaluations=7, seconds=0.5,
          gap=2)
    check(stored["convex_progress"], convex.Progress, value=3, lower_bound=1, calls=7, seconds=0.5,
          round=4, point=[1, 2], gap=2)
    check(stored["options"], dsfm.Options, engine="oracle", tolerance=1e-3, absolute_tolerance=0.01,
          minimizer="largest", time_limit=600, max_evaluations=5000, threads=1, seed=9,
          presolve=False, black_box=True, certificate=True, memory_budget=1 << 20, progress=None,
          executor=None, journal=None)
    assert dsfm.minimize(opened("sets")["chain"], **vars(stored["options"])).value == -2


def test_errors():
    stored = opened("errors")
    for kind in (dsfm.Error, dsfm.Infeasible, dsfm.JournalError, dsfm.io.FileWarning):
        check(stored[kind.__name__], kind, args=("the cause",))
    for kind in (dsfm.TermError, dsfm.NotSubmodular, dsfm.OracleError):
        check(stored[kind.__name__], kind, term=3)
        assert str(stored[kind.__name__]) == "the cause"
    assert stored["OracleError"].so_far is None
    check(stored["FileError"], dsfm.FileError, option="weighted",
          args=("the cause (see the keyword: weighted)",))
    check(stored["OutsideDomain"], convex.OutsideDomain, halfspace=([1, -1], 0.5))
    # The bowl in [-5, 5]^2, until its oracle gave NaN.
    so_far = stored["late_error"].so_far
    check(so_far, convex.Result, status="interrupted", value=approx(bowl(so_far.point)[0]))
    assert so_far.lower_bound <= 0 and stored["late_error"].term == 0
