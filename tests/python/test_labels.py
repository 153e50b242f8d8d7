"""Labellings against brute force, and pictures whose answers are known."""

import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsfm

seeds = st.integers(0, 10_000)
DISTANCES = {"potts": lambda d: d != 0, "linear:1.5": lambda d: min(abs(d), 1.5),
             "quadratic": lambda d: d * d}


def least(energy, counts):
    return min(map(energy, itertools.product(*map(range, counts))))


@given(seeds, st.sampled_from(sorted(DISTANCES)))
def test_every_kind_of_term_agrees_with_brute_force(seed, distance):
    random = np.random.default_rng(seed)
    costs, pair, triple = (random.uniform(0, 3, shape) for shape in ((5, 3), (3, 3), (3, 3, 3)))
    problem = dsfm.LabelProblem(5, 3)
    problem.add_costs(costs)
    problem.add_targets([0, 1, 2, 1, 0], 0.25)
    problem.add_pairs([(0, 1, 2), (1, 2, 1)], distance=distance)
    problem.add_pair_tables([(4, 3)], pair)
    problem.add_table([3, 0, 2], triple)
    problem.add_region([0, 1, 2, 4], 0.5, 1)
    problem.fix(1, seed % 3)

    def energy(x):
        outside = 4 - max(np.bincount([x[0], x[1], x[2], x[4]]))
        return (costs[range(5), x].sum() + ((np.array(x) - [0, 1, 2, 1, 0]) ** 2).sum() / 4
                + 2 * DISTANCES[distance](x[0] - x[1]) + DISTANCES[distance](x[1] - x[2])
                + pair[x[4], x[3]] + triple[x[3], x[0], x[2]] + 0.5 * min(outside, 1)
                + (0 if x[1] == seed % 3 else math.inf))

    other = pickle.loads(pickle.dumps(problem))
    result = pickle.loads(pickle.dumps(dsfm.minimize(other, certificate=True)))
    assert result.status == "optimal"
    assert result.value == pytest.approx(least(energy, [3] * 5)) == problem.value(result.labelling)
    assert dsfm.verify(problem, result.certificate)
    assert dsfm.minimize(problem, method="swap",
                         start=result.labelling).value == pytest.approx(result.value)


@given(seeds, st.sampled_from(sorted(DISTANCES)))
def test_a_grid_and_its_graph_have_the_same_best_labelling(seed, distance):
    costs = np.random.default_rng(seed).uniform(0, 4, (2, 3, 3))
    graph = nx.grid_2d_graph(2, 3)

    def energy(x):
        label = dict(zip(graph, x))
        return (sum(costs[v][label[v]] for v in graph)
                + 0.7 * sum(DISTANCES[distance](label[u] - label[v]) for u, v in graph.edges))

    on_grid = dsfm.label_grid(costs, smoothness=0.7, distance=distance)
    assert on_grid.labelling.shape == (2, 3)
    assert energy(on_grid.labelling.ravel()) == pytest.approx(least(energy, [3] * 6))
    table = [[DISTANCES[distance](a - b) for a in range(3)] for b in range(3)]
    on_graph = dsfm.label_graph(graph, {v: costs[v] for v in graph}, smoothness=0.7, distance=table)
    assert energy([on_graph.labelling[v] for v in graph]) == pytest.approx(on_grid.value)


@given(seeds)
def test_roof_duality_bounds_the_minimum_and_decides_only_what_is_safe(seed):
    random = np.random.default_rng(seed)
    problem = dsfm.LabelProblem([2] * 6)
    for pair in itertools.combinations(range(6), 2):
        problem.add_table(pair, random.integers(0, 6, (2, 2)))
    dual = pickle.loads(pickle.dumps(dsfm.roof_dual(problem)))
    best = least(problem.value, [2] * 6)
    assert dual.lower_bound <= best + 1e-9
    assert least(lambda x: problem.value(np.where(dual.labelling < 0, x, dual.labelling)),
                 [2] * 6) == best


@pytest.mark.parametrize("shape", [(40, 50), (16, 20, 24)])
def test_a_bright_box_is_segmented_and_denoised(shape):
    truth = np.zeros(shape, bool)
    truth[tuple(slice(side // 4, -side // 4) for side in shape)] = True
    noisy = 1000 + 100 * truth + np.random.default_rng(1).normal(0, 15, shape)
    marked = np.random.default_rng(2).random(shape) < 0.05
    found = dsfm.segment(noisy.astype(np.uint16), foreground=truth & marked,
                         background=~truth & marked)
    assert (found.mask != truth).mean() < 0.01
    clean = pickle.loads(pickle.dumps(dsfm.denoise(noisy)))
    assert clean.status == "optimal" and np.std(clean.samples - 100 * truth) < 8


def test_denoising_keeps_colour_and_fills_gaps():
    assert dsfm.denoise([48, 52, 50, 150], 12).samples == pytest.approx([52, 52, 52, 144])
    colour = np.broadcast_to([10, 200, 30], (4, 5, 3))
    assert dsfm.denoise(colour, 5).samples == pytest.approx(colour)
    assert dsfm.denoise([7, math.nan, 7, 9], 0.1, known=[1, 0, 1, 1]).samples.tolist() == [7, 7, 7,
                                                                                           9]


def test_stereo_finds_a_shift():
    right = np.random.default_rng(3).random((20, 40, 3))
    found = dsfm.stereo(np.roll(right, 3, axis=1), right, 6)
    assert (found.labelling[:, 6:] == 3).all()
    problem = pickle.loads(pickle.dumps(dsfm.vision.stereo_problem(np.roll(right, 3, axis=1), right,
                                                                   6)))
    assert problem.value(found.labelling) == found.value
