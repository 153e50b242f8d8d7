"""Bad input is an exception with a useful message, and never a crash."""

import inspect
import math
import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import dsfm
from dsfm import convex


def solved_with(function, **keywords):
    problem = dsfm.Problem(3)
    problem.add_term([0, 1, 2], function, **keywords)
    return dsfm.minimize(problem)


def convex_with(oracle):
    problem = convex.Problem(convex.Box([0, 0], [1, 1]))
    problem.add_term([0, 1], oracle)
    return convex.minimize(problem)


MISTAKES = {
    "elements must be from 0": lambda p: dsfm.Problem(-1),
    "elements must be from 0 to": lambda p: dsfm.Problem((2**20, 2**20)),
    r"must have the shape \(2, 3\)": lambda p: p.add_modular(np.zeros((3, 2))),
    "term 0: .*nan": lambda p: p.add_modular([0], [math.nan]),
    "out of range": lambda p: p.add_hyperedge([0, 2**32 + 1]),
    "has a number that is out": lambda p: p.value([10**30]),
    "must be whole": lambda p: p.include([0.5]),
    "no element -1": lambda p: p.exclude([0, -1]),
    "mask of the shape": lambda p: p.include([True, False]),
    "must be real numbers": lambda p: p.add_modular(np.ones(6) * 1j),
    "masked entries": lambda p: p.add_modular(np.ma.masked_equal(range(6), 2)),
    "not 0 and 1": lambda p: p.value([0, 1, 1, 0, 0, 1]),
    "could be coordinates": lambda p: p.include((1, 2)),
    "tuple could be": lambda p: p.exclude(np.nonzero(np.ones((2, 3)))),
    "a mask must have the shape": lambda p: dsfm.grid_cut(np.ones((2, 3)), include=(1, 2)),
    "or a matrix of weights": lambda p: p.add_cut([[0, 3, 0], [3, 0, 1], [0, 1, 0]]),
    "list of edges or": lambda p: p.add_cut(np.eye(3) + 1),
    "or an incidence matrix": lambda p: p.add_hyperedges([[1, 1, 0, 0], [0, 1, 1, 0]]),
    "or three nodes": lambda p: dsfm.densest([(0, 1, 5), (1, 2, 7)]),
    "say which": lambda p: dsfm.global_cut(np.array([(0, 1, 5), (1, 2, 7)])),
    "no edge has the attribute": lambda p: p.add_cut(nx.path_graph(2), "length"),
    "no attributes or named columns": lambda p: p.add_cut([(0, 1)], "length"),
    "to its weight": lambda p: p.add_cut({0: 2}),
    "read_hypergraph reads a file": lambda p: p.add_cut("roads.txt"),
    "0.5 is not a whole": lambda p: dsfm.as_graph([(0.5, 0, 1)]),
    "float32 holds exactly": lambda p: dsfm.as_graph(np.float32([(0, 2**24 + 1)])),
    "same name": lambda p: dsfm.graph_cut(np.ones((4, 4)), "a", "b", nodes="abca"),
    "sink: 9 is not a node": lambda p: dsfm.graph_cut([(0, 1)], 0, 9),
    "one tail and one head": lambda p: p.add_cut(dsfm.Hypergraph(2, [0, 2], [0, 1], roles=[3, 3])),
    "two or three columns": lambda p: p.add_cut(np.zeros((2, 5), int)),
    "every edge must be": lambda p: p.add_cut([(0, 1), (1, 2, 3)]),
    "could be a list of edges or a matrix": lambda p: p.add_cut(1 - np.eye(3)),
    "must be square": lambda p: p.add_cut(scipy.sparse.eye(2, 3)),
    "weights at the offset": lambda p: p.add_grid_cut((0, 1), np.ones((1, 3))),
    "term 1: .*9": lambda p: p.add_terms([[0, 1], [2, 9]], len),
    "not callable": lambda p: p.add_term([0], 5),
    "engine must be one of": lambda p: dsfm.minimize(p, engine="fast"),
    "threads must be": lambda p: dsfm.minimize(p, threads=-1),
    "tolerance": lambda p: dsfm.minimize(p, tolerance=math.nan),
    "executor must be": lambda p: dsfm.minimize(p, executor=4),
    "certificate=True": lambda p: dsfm.verify(p, dsfm.minimize(p).certificate),
    "'x' is not a node": lambda p: dsfm.graph_cut([("a", "b")], "a", "x"),
    "give a source and a sink": lambda p: dsfm.graph_cut([("a", "b")]),
    "forced both in and out": lambda p: dsfm.graph_cut([("a", "b")], "a", "a"),
    "neighbours must be one of": lambda p: dsfm.grid_cut(np.zeros((2, 2)), neighbours=6),
    "Interchange Format": lambda p: dsfm.densest({"incidences": [{"node": 1}]}),
    "starts": lambda p: dsfm.densest(dsfm.Hypergraph(2, [0, 9], [0, 1])),
    "an axis for each": lambda p: dsfm.LabelProblem([2, 3]).add_table([0, 1], np.eye(3)[:, 1:]),
    "returned None": lambda p: solved_with(lambda members: None),
    "returned 'many'": lambda p: solved_with(lambda members: "many"),
    "returned nan": lambda p: solved_with(lambda members: math.nan),
    "must return . real": lambda p: solved_with(lambda masks: [1], batched=True),
    "a value and a subgradient of length 2": lambda p: convex_with(lambda x: (1, [1])),
    "a value and a subgradient": lambda p: convex_with(lambda x: 1),
    "the value inf": lambda p: convex_with(lambda x: (math.inf, x)),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_named_and_changes_nothing(message):
    problem = dsfm.Problem((2, 3))
    with pytest.raises(dsfm.Error, match=message) as raised:
        MISTAKES[message](problem)
    assert isinstance(raised.value, ValueError)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    assert problem.terms == 0 and problem.value([0]) == problem.value([]) == 0


def test_a_misspelled_keyword_gets_a_hint():
    with pytest.raises(TypeError, match="'neighbors'; did you mean 'neighbours'"):
        dsfm.grid_cut([1], neighbors=2)


def small_problem():
    problem = dsfm.Problem((2, 2))
    problem.add_cut([(0, 1), (1, 3)])
    problem.add_modular([-1, 2, -3, 1])
    return problem


ODD_VALUES = [
    None, 0, 1, 2, -1, 0.5, 2**31 - 1, 2**63, 1e308, math.nan, math.inf, True, "", "sqrt", b"x",
    len, [], [[]], [0, 1], [1, 1], [0, 1, 2, 3], [-5, 2**31 - 1], [math.nan, 1], [(0, 1), (1, 2)],
    [(0, 1, -1)], [[0], [1, 2]],
    {0: 1}, {"incidences": 3}, {1, 2}, np.zeros((2, 2)), np.ones((2, 2), bool), np.ones((2, 2, 2)),
    np.zeros((0, 2)), np.eye(4), np.full((2, 2), 1e300), scipy.sparse.eye(4, k=1),
    dsfm.Hypergraph(2, [0, 5], [0, 1]), dsfm.Hypergraph(3, [0, 2], [0, 7], roles=[1, 9]),
    dsfm.Hypergraph(3, [1, 0, 2], [0, 1], roles=[1]), small_problem(), dsfm.LabelProblem(2, 2),
    dsfm.minimize(small_problem(), certificate=True).certificate,
    dsfm.Certificate([9], 0, 0, 0, np.array([0, 1]), [math.nan], [(7, 1.0, np.array([5], "i4"))],
                     None),
    dsfm.LabelCertificate([0, 9], 0, 0, np.ones(3), 1), dsfm.parametric_path(small_problem()),
]


def public_calls():
    """Each public function and method, as a function that gives it afresh."""
    makers = [small_problem, lambda: dsfm.LabelProblem((2, 2), 2),
              lambda: dsfm.Solver(small_problem()),
              lambda: convex.Problem(convex.Box([0, 0], 1)), convex.BlockProgram,
              lambda: dsfm.LocalClustering([[0, 1], [1, 2], [2, 3]]), lambda: dsfm]
    for make in makers:
        for name in dir(make()):
            member = getattr(make(), name)
            if not name.startswith("_") and inspect.isroutine(member):
                yield pytest.param(make, name, id=f"{type(make()).__name__}.{name}")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("make, name", public_calls())
@settings(max_examples=40)
@given(st.randoms(use_true_random=True))
def test_odd_arguments_give_an_answer_or_an_ordinary_exception(make, name, random):
    for _ in range(10):
        owner = make()
        function = getattr(owner, name)
        arguments = {key: random.choice(ODD_VALUES)
                     for key, parameter in inspect.signature(function).parameters.items()
                     if parameter.kind != parameter.VAR_KEYWORD
                     and key not in ("nodes", "support_size")
                     and (parameter.default is parameter.empty or random.random() < 0.3)}
        if "problem" in arguments and random.random() < 0.8:
            arguments["problem"] = small_problem()
        try:
            function(**arguments)
            if isinstance(owner, (dsfm.Problem, dsfm.LabelProblem)):
                result = dsfm.minimize(owner)
                assert not result.lower_bound > result.value
        except (ValueError, TypeError, AttributeError, IndexError):
            pass
