"""Every family of terms, against its definition and brute force."""

import copy
import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsfm

N = 6
SUBSETS = [set(members) for size in range(N + 1) for members in itertools.combinations(range(N),
                                                                                       size)]
weight = st.integers(0, 24).map(lambda quarters: quarters / 4)
support = st.lists(st.integers(0, N - 1), min_size=2, max_size=4, unique=True)


def split(chosen, on):
    return min(len(chosen & set(on)), len(set(on) - chosen))


def table_of(function, on):
    return np.array([function({v for v, bit in zip(on, bits) if bit})
                     for bits in itertools.product((0, 1), repeat=len(on))]).reshape([2] * len(on))


def matrix_for(on, w):
    return np.eye(len(on)) * (1 + w) + 0.5


def logdet(chosen, on, w):
    rows = [i for i, v in enumerate(on) if v in chosen]
    return np.linalg.slogdet(matrix_for(on, w)[np.ix_(rows, rows)])[1]


def first_covers_more(on):
    return [[0, 1, 2]] + [[i % 3] for i in range(1, len(on))]


def rooted(chosen, on, w):
    return w * math.sqrt(sum(i + 1 for i, v in enumerate(on) if v in chosen))


def grid_edges(s):
    return sum((u in s) != (v in s) for u, v in [(1, 3), (2, 4)])


# For each family: how it is added to a problem, and its value on a set.
STRUCTURED = {
    "modular": (lambda p, on, w: p.add_modular(on, -w), lambda s, on, w: -w * len(s & set(on))),
    "constant": (lambda p, on, w: p.add_constant(w), lambda s, on, w: w),
    "cut": (lambda p, on, w: p.add_cut([(on[0], on[1], w)]), lambda s, on, w: w * split(s, on[:2])),
    "arc": (lambda p, on, w: p.add_cut(np.array([on[:2]]), w, directed=True),
            lambda s, on, w: w * (on[0] in s and on[1] not in s)),
    "hard edge": (lambda p, on, w: p.add_cut([on[:2]], math.inf),
                  lambda s, on, w: math.inf if split(s, on[:2]) else 0),
    "require": (lambda p, on, w: p.require(on[0], on[1:]),
                lambda s, on, w: math.inf if on[0] in s and not set(on) <= s else 0),
    "two ways": (lambda p, on, w: p.add_two_way_cut([on[:2]], w, 1),
                 lambda s, on, w: split(s, on[:2]) * (w if on[0] in s else 1)),
    "stencil": (lambda p, on, w: p.add_grid_cut((1, -1), w), lambda s, on, w: w * grid_edges(s)),
    "hyperedge": (lambda p, on, w: p.add_hyperedge(on, w, "sqrt"),
                  lambda s, on, w: w * math.sqrt(split(s, on))),
    "hyperedges": (lambda p, on, w: p.add_hyperedges([on, on[1:]], [w, 1], "delta-linear:1.5"),
                   lambda s, on, w: w * min(split(s, on), 1.5) + min(split(s, on[1:]), 1.5)),
    "directed": (lambda p, on, w: p.add_directed_hyperedge(on[:1], on[1:], w),
                 lambda s, on, w: w * (on[0] in s and not set(on) <= s)),
    "regions": (lambda p, on, w: p.add_regions([[0, 0, 1], [0, -1, 1]], w),
                lambda s, on, w: w * (split(s, [0, 1, 3]) + split(s, [2, 5]))),
    "cardinality": (lambda p, on, w: p.add_cardinality(on, w * np.log1p(range(len(on) + 1))),
                    lambda s, on, w: w * math.log1p(len(s & set(on)))),
    "coverage": (lambda p, on, w: p.add_coverage(on, first_covers_more(on), [w, 1, 2]),
                 lambda s, on, w: sum([w, 1, 2][item] for item in set().union(
                     *(items for v, items in zip(on, first_covers_more(on)) if v in s)))),
    "concave": (lambda p, on, w: p.add_concave(on, range(1, len(on) + 1), scale=w), rooted),
    "table": (lambda p, on, w: p.add_table(on, table_of(lambda s: rooted(s, on, w), on)), rooted),
    "patches": (lambda p, on, w: p.add_patches((2, 1), [0, w, 1, 0]),
                lambda s, on,
                w: sum(split(s, [v, v + 3]) * (w if v in s else 1) for v in range(3))),
    "logdet": (lambda p, on, w: p.add_logdet(on, matrix_for(on, w)), logdet),
}
CALLABLE = {
    "function": (lambda p, on, w: p.add_term(on, lambda m: w * math.sqrt((m + 1).sum())), rooted),
    "chain": (lambda p, on, w: p.add_term(on, lambda m: w * math.sqrt((m + 1).sum()),
                                          chain=lambda o: w * np.sqrt([0, *np.cumsum(o + 1)])),
              rooted),
    "batched": (lambda p, on, w: p.add_term(
                    on, lambda m: w * np.sqrt(m @ np.arange(1, len(on) + 1)), batched=True),
                rooted),
    "many": (lambda p, on, w: p.add_terms([on, on[::-1]], lambda rows, m: (w + rows) * np.sqrt(
                 m @ np.arange(1, len(on) + 1))),
             lambda s, on, w: rooted(s, on, w) + rooted(s, on[::-1], w + 1)),
}
FAMILIES = {**STRUCTURED, **CALLABLE}


@st.composite
def problems(draw, families):
    """A problem on a grid of two by three, and its value by the definitions above."""
    terms = draw(st.lists(st.tuples(st.sampled_from(sorted(families)), support, weight),
                          max_size=6))
    costs = np.array(draw(st.lists(st.integers(-8, 6), min_size=N, max_size=N)))
    problem = dsfm.Problem((2, 3))
    problem.add_modular(costs.reshape(2, 3))
    for name, on, w in terms:
        families[name][0](problem, on, w)
    return problem, lambda s: costs[list(s)].sum() + sum(families[n][1](s, on, w) for n, on,
                                                         w in terms)


@pytest.mark.parametrize("name", FAMILIES)
def test_each_family_has_its_stated_value(name):
    add, value = FAMILIES[name]
    problem = dsfm.Problem((2, 3))
    add(problem, [4, 1, 3], 1.75)
    assert [problem.value(s) for s in SUBSETS] == pytest.approx([value(s, [4, 1, 3],
                                                                       1.75) for s in SUBSETS])


@given(problems(FAMILIES), st.sampled_from(["automatic", "oracle"]))
def test_a_mix_is_solved_as_by_brute_force_and_proved(case, engine):
    problem, value = case
    result = dsfm.minimize(problem, engine=engine, certificate=True)
    least = min(map(value, SUBSETS))
    assert result.status == "optimal"
    assert result.value == pytest.approx(least, abs=1e-4)
    assert result.lower_bound <= least + 1e-9
    assert value(set(result.set)) == pytest.approx(result.value)
    assert result.mask.shape == (2, 3) and problem.value(result.mask) == pytest.approx(result.value)
    verdict = dsfm.verify(problem, pickle.loads(pickle.dumps(result)).certificate)
    assert verdict and verdict.lower_bound == pytest.approx(least, abs=1e-4)
    result.certificate.lower_bound += 1
    assert not dsfm.verify(problem, result.certificate)


@given(problems(STRUCTURED))
def test_a_pickled_problem_is_the_same_function_and_takes_the_same_proof(case):
    problem, value = case
    other = pickle.loads(pickle.dumps(problem))
    assert other.shape == (2, 3)
    assert [other.value(s) for s in SUBSETS] == pytest.approx([value(s) for s in SUBSETS])
    assert dsfm.verify(other, dsfm.minimize(problem, certificate=True).certificate)


@given(problems(FAMILIES))
def test_the_path_and_the_extension_agree_with_brute_force(case):
    problem, value = case
    path = dsfm.parametric_path(problem)
    for reward in (-20, -1.3, 0.4, 2.2, 30):
        step = np.searchsorted(path.breakpoints, reward) - 1
        found = set(path.set_of(step))
        assert value(found) - reward * len(found) == pytest.approx(
            min(value(s) - reward * len(s) for s in SUBSETS), abs=1e-3)
    last = len(path.sizes) - 1
    assert dsfm.verify_step(problem, 1, dsfm.certify_step(problem, 1, path, last))
    assert dsfm.least_ratio(problem).breakpoints[1] == pytest.approx(path.breakpoints[1], abs=1e-4)
    x = dsfm.proximal(problem, np.zeros((2, 3))).x
    assert x == pytest.approx(-dsfm.minimum_norm_base(problem).x, abs=1e-3)
    assert dsfm.best_level_set(problem, x).value == pytest.approx(min(map(value, SUBSETS)),
                                                                  abs=1e-3)


def test_the_extension_of_a_cut_is_total_variation():
    chain = dsfm.Problem(3)
    chain.add_grid_cut([1])
    assert dsfm.lovasz_extension(chain, [0, 1, 8]) == 8
    assert dsfm.greedy_vertex(chain, [0, 1, 8]).tolist() == [-1, 0, 1]
    assert dsfm.proximal(chain, [0, 1, 8]).x == pytest.approx([1, 1, 7])


@given(problems(FAMILIES), st.lists(st.tuples(support, st.integers(-5, 5)), max_size=4))
def test_a_solver_follows_its_changes(case, changes):
    problem, value = case
    solver, extra = dsfm.Solver(problem), np.zeros(N)
    for on, change in changes:
        solver.add_modular(on, change)
        extra[on] += change
        least = min(value(s) + extra[list(s)].sum() for s in SUBSETS)
        assert solver.solve().value == pytest.approx(least, abs=1e-4)
        assert dsfm.minimize(solver.problem).value == pytest.approx(least, abs=1e-4)


def test_copies_are_independent_and_results_are_readable():
    problem = dsfm.Problem(40)
    problem.add_modular(-np.ones(40))
    other = copy.deepcopy(problem)
    other.exclude(0)
    assert repr(pickle.loads(pickle.dumps(problem))) == "Problem(elements=40, terms=1)"
    assert repr(dsfm.minimize(problem)) == (
        "Result(status='optimal', value=-40.0, lower_bound=-40.0, "
        "evaluations=0, set=[0, 1, 2, 3, 4, 5, ...] (40))")
    assert dsfm.minimize(other).value == -39


def test_a_function_that_is_not_submodular_is_found_out():
    found = dsfm.find_counterexample(4, lambda members: len(members) ** 2)
    assert found.gain_on_larger > found.gain_on_smaller
    assert dsfm.find_counterexample(4, lambda members: len(members) ** 0.5) is None
    problem = dsfm.Problem(20)
    problem.add_modular(-2)
    problem.add_table([3, 7], [[0, 0], [0, 1]])
    with pytest.raises(dsfm.NotSubmodular) as raised:
        dsfm.minimize(problem)
    assert pickle.loads(pickle.dumps(raised.value)).term == 1
