"""The proximal operators, against their conditions of optimality and against other solvers."""


import dsfm
import numpy as np
import pytest
from scipy.optimize import linprog, minimize
from sklearn.isotonic import isotonic_regression


def quadratic_program(point, weights, arcs, capacities):
    """By the dual: the flows within their bounds whose levels have the least weighted squares."""
    incidence = np.zeros((len(point), len(arcs)))
    for j, (u, v) in enumerate(arcs):
        incidence[u, j], incidence[v, j] = 1, -1

    def levels(flows):
        return point - incidence @ flows / weights

    def objective(flows):
        x = levels(flows)
        return (weights * x * x).sum() / 2, -incidence.T @ x

    found = minimize(objective, np.zeros(len(arcs)), jac=True, method="L-BFGS-B",
                     bounds=[(0, None if np.isinf(own) else own) for own in capacities],
                     options={"ftol": 0, "gtol": 1e-12, "maxiter": 10_000})
    return levels(found.x)


@pytest.mark.parametrize("seed", range(40))
def test_small_problems_agree_with_a_quadratic_program(seed):
    random = np.random.default_rng(seed)
    size = random.integers(2, 12)
    arcs = np.array([random.choice(size, 2, replace=False) for _ in range(random.integers(1, 20))])
    capacities = random.choice([0.5, 1, 0.3, 1e18, np.inf], len(arcs))
    point = random.integers(-3, 4, size) * (1.0 if seed % 2 else 0.1)
    weights = random.choice([1, 1, 0.25, 7], size)
    problem = dsfm.Problem(size)
    problem.add_cut(arcs, capacities, directed=True)
    found = dsfm.proximal(problem, point, 0.5, weights=weights)
    assert found.status == "optimal"
    expected = quadratic_program(point, weights, arcs, capacities / 2)
    assert found.x == pytest.approx(expected, abs=1e-5)
    value = ((weights * (found.x - point) ** 2).sum() + dsfm.lovasz_extension(problem, found.x)) / 2
    assert found.value == pytest.approx(value, abs=1e-9)
    assert value - 1e-6 <= found.lower_bound <= value + 1e-12


@pytest.mark.parametrize("increasing", [True, False])
@pytest.mark.parametrize("kind", ["reals", "ties", "offset"])
def test_isotonic_regression_agrees_with_scikit_learn(kind, increasing):
    random = np.random.default_rng(1)
    values = np.linspace(0, 3 if increasing else -3, 5000) + random.normal(size=5000)
    values = {"reals": values, "ties": values.round(), "offset": values + 1e9}[kind]
    weights = random.uniform(0.1, 10, 5000)
    expected = isotonic_regression(values, sample_weight=weights, increasing=increasing)
    found = dsfm.isotonic(values, weights=weights, increasing=increasing)
    assert found.x == pytest.approx(expected, rel=1e-12, abs=1e-12)

    places = random.permutation(5000)
    shuffled = np.empty((2, 5000))
    shuffled[:, places] = values, weights
    found = dsfm.isotonic(shuffled[0], np.stack([places[:-1], places[1:]], 1), weights=shuffled[1],
                          increasing=increasing)
    assert found.x[places] == pytest.approx(expected, rel=1e-12, abs=1e-12)


def test_isotonic_regression_of_a_table_keeps_both_orders_exactly():
    values = np.random.default_rng(2).normal(size=(5, 6)) + np.arange(6) / 4
    x = dsfm.isotonic(values).x
    assert (np.diff(x, axis=0) >= 0).all() and (np.diff(x, axis=1) >= 0).all()
    arcs = [(v, v + 1) for v in range(30) if v % 6 < 5] + [(v, v + 6) for v in range(24)]
    assert x.ravel() == pytest.approx(
        quadratic_program(values.ravel(), np.ones(30), arcs, [np.inf] * len(arcs)), abs=1e-5)


@pytest.mark.parametrize("strength", [0.01, 1, 300, 1e18])
@pytest.mark.parametrize("kind", ["noise", "ramp", "ties"])
def test_a_signal_meets_the_conditions_of_optimality(kind, strength):
    random = np.random.default_rng(3)
    values = {"noise": random.normal(size=20_000), "ramp": np.sqrt(np.arange(20_000.0)) / 1000,
              "ties": random.integers(0, 3, 20_000) * 1.0}[kind]
    x = dsfm.total_variation(values, strength).x
    flows, drops = np.cumsum(values - x), -np.diff(x)
    assert abs(flows[-1]) < 1e-7 and (abs(flows) < strength + 1e-7).all()
    moves = abs(drops) > 1e-12
    assert flows[:-1][moves] == pytest.approx(strength * np.sign(drops[moves]), abs=1e-7)


def test_total_variation_is_the_same_on_an_array_and_on_its_shuffled_graph():
    random = np.random.default_rng(4)
    values = random.normal(size=(9, 11, 8)) + (np.arange(8) > 3)
    cells = np.arange(values.size).reshape(values.shape)
    edges = np.concatenate([np.stack([np.delete(cells, -1, axis).ravel(),
                                      np.delete(cells, 0, axis).ravel()], 1) for axis in range(3)])
    places = random.permutation(values.size)
    shuffled = np.empty(values.size)
    shuffled[places] = values.ravel()
    exact = dsfm.total_variation(values, 0.3)
    assert dsfm.total_variation(shuffled, 0.3, places[edges]).x[places] == pytest.approx(
        exact.x.ravel(), abs=1e-12)
    assert dsfm.total_variation(values, 0).x.tolist() == values.tolist()
    for arguments in (values, 0.3), (shuffled, 0.3, places[edges]):
        loose = dsfm.total_variation(*arguments, tolerance=1e-2)
        assert loose.status == "optimal"
        assert loose.lower_bound <= exact.value < loose.value <= loose.lower_bound / 0.99


@pytest.mark.parametrize("seed", range(10))
def test_shrunk_groups_meet_the_conditions_of_optimality(seed):
    """The residual is a sum of one vector for each group, in its ball, that supports x."""
    random = np.random.default_rng(seed)
    values = random.normal(size=12).round(1)
    groups = [random.choice(12, random.integers(1, 5), replace=False).tolist() for _ in range(6)]
    radii = random.uniform(0.2, 1, 6)
    found = dsfm.shrink_groups(values, groups, 0.7, group_weights=radii)
    penalty = 0.7 * sum(radius * abs(found.x[group]).max() for radius, group in zip(radii, groups))
    assert found.value == pytest.approx(((found.x - values) ** 2).sum() / 2 + penalty)
    assert (values - found.x) @ found.x == pytest.approx(penalty, abs=1e-9)
    pins = [(j, v) for j, group in enumerate(groups) for v in group]
    shares = linprog(np.zeros(len(pins)), A_ub=[[j == own for own, _ in pins] for j in range(6)],
                     b_ub=0.7 * radii + 1e-9, b_eq=abs(values - found.x),
                     A_eq=[[v == own for _, own in pins] for v in range(12)])
    assert shares.success


def test_dense_layers_are_the_densest_sets_in_turn():
    random = np.random.default_rng(5)
    edges = [random.choice(9, random.integers(1, 4), replace=False).tolist() for _ in range(14)]
    weights = random.integers(1, 9, 14)
    found = dsfm.dense_layers(dsfm.as_hypergraph(edges, weights, nodes=9))

    def inside(mask):
        return sum(own for own, edge in zip(weights, edges) if all(mask >> v & 1 for v in edge))

    taken = 0
    for layer, density in enumerate(found.densities):
        best, _, mask = max(((inside(taken | own) - inside(taken)) / own.bit_count(),
                             own.bit_count(), own) for own in range(1, 512) if not own & taken)
        assert density == pytest.approx(best)
        assert mask == sum(1 << int(v) for v in np.flatnonzero(found.layers == layer))
        taken |= mask
    assert taken == 511


def test_a_kept_operator_gives_what_a_new_one_does():
    random = np.random.default_rng(6)
    problem = dsfm.Problem((20, 20))
    problem.add_grid_cut([0, 1])
    problem.add_grid_cut([1, 0])
    kept, point = dsfm.Proximal(problem, weights=2), random.normal(size=(20, 20))
    for scale in 1, 1e-3, 1e-3, 1:
        point = point + scale * random.normal(size=point.shape)
        assert np.asarray(kept.solve(point, 0.5)) == pytest.approx(
            dsfm.proximal(problem, point, 0.25).x, abs=1e-12)


@pytest.mark.parametrize("call, words", [
    (lambda: dsfm.total_variation([1, np.nan]), "entry 1"),
    (lambda: dsfm.total_variation([1, 2], -1), "strength"),
    (lambda: dsfm.isotonic([1, 2], weights=[1, 0]), "positive weight"),
    (lambda: dsfm.isotonic([1, 2], [(0, 2)]), "2"),
    (lambda: dsfm.shrink_groups([1, 2], [[0, 5]]), "5"),
])
def test_bad_arguments_are_named(call, words):
    with pytest.raises(dsfm.Error, match=words):
        call()


def test_a_stopped_operator_has_a_value_and_a_true_bound():
    values = np.random.default_rng(7).normal(size=(200, 200))
    exact = dsfm.total_variation(values, 1)
    for limit in 0, 0.005, 0.03:
        stopped = dsfm.total_variation(values, 1, time_limit=limit)
        assert stopped.lower_bound <= exact.value <= stopped.value * (1 + 1e-12) < np.inf
