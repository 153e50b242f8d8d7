"""The convex solver, against SciPy's linear programs and closed forms."""

import pickle

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import dsfm
from dsfm import convex


@given(st.integers(0, 10_000))
def test_a_piecewise_linear_problem_agrees_with_linprog(seed):
    random = np.random.default_rng(seed)
    cost, pieces, rows = random.normal(size=4), random.normal(size=(5, 4)), random.normal(size=(3,
                                                                                                4))
    problem = convex.Problem(convex.Box(-1, np.ones(4)))
    problem.add_linear(cost)
    problem.add_term(range(4), lambda x: (max(pieces @ x), pieces[np.argmax(pieces @ x)]))
    problem.add_inequality(scipy.sparse.csr_matrix(rows), 0.5)
    problem.add_equation({0: 1, 2: -1}, 0.1)
    problem.add_absolute_value([0, 1, 0, 0], 0.3, 2)
    expected = scipy.optimize.linprog(
        [*cost, 1, 2],
        np.block([[pieces, -np.ones((5, 1)), np.zeros((5, 1))], [rows, np.zeros((3, 2))],
                  [np.array([[0, 1, 0, 0, 0, -1], [0, -1, 0, 0, 0, -1]])]]),
        [0] * 5 + [0.5] * 3 + [0.3, -0.3], [[1, 0, -1, 0, 0, 0]], [0.1],
        [(-1, 1)] * 4 + [(None, None)] * 2)
    result = pickle.loads(pickle.dumps(convex.minimize(problem, absolute_tolerance=1e-7)))
    assert result.status == "optimal"
    assert result.value == pytest.approx(expected.fun, abs=1e-5)
    assert result.lower_bound <= expected.fun + 1e-8
    assert len(result.inequality_multipliers) == 3


def test_known_terms_on_a_ball_survive_a_pickle_and_a_failed_addition():
    problem = convex.Problem(convex.Ball([0, 0], 1))
    problem.add_quadratic([0, 1], np.eye(2))
    problem.add_linear([-3, -4])
    with pytest.raises(dsfm.Error):
        problem.add_inequality([[1, 0], [0, np.nan]], 0)
    for each in (problem, pickle.loads(pickle.dumps(problem))):
        assert convex.minimize(each).point == pytest.approx([0.6, 0.8], abs=1e-2)
    problem.add_equation([1, 1], 9)
    with pytest.raises(dsfm.Infeasible):
        convex.minimize(problem)


def test_an_oracle_may_refuse_a_point_and_reuse_its_array():
    slope = np.empty(1)

    def barrier(x):
        if x[0] <= 0:
            raise convex.OutsideDomain([-1], 0)
        slope[:] = 1 - 1 / x
        return x[0] - np.log(x[0]), slope

    problem = convex.Problem(convex.Box([-9] * 20, [4] * 20))
    for i in range(20):
        problem.add_term([i], barrier)
    rounds = []
    result = convex.minimize(problem, progress=rounds.append)
    assert result.value == pytest.approx(20, rel=1e-5)
    assert len(rounds) == result.rounds and rounds[-1].gap < 1e-4


def test_a_block_program_finds_the_corner_of_two_discs():
    def disc(x):
        return None if x @ x <= 1 else convex.Halfspace(x, np.linalg.norm(x))

    program = convex.BlockProgram()
    assert [program.add_block([-1, 0], disc, inner_radius=1) for _ in range(2)] == [0, 2]
    program.add_equation({1: 1, 3: 1}, 1.2)
    assert convex.minimize(program).value == pytest.approx(-1.6, rel=1e-5)


def test_an_oracle_that_is_not_convex_is_an_error_with_the_best_so_far():
    problem = convex.Problem(convex.Box([-1], [2]))
    problem.add_term([0], lambda x: (-x @ x, -2 * x))
    with pytest.raises(convex.OracleError, match="term 0: not convex") as raised:
        convex.minimize(problem)
    assert pickle.loads(pickle.dumps(raised.value)).so_far.value <= -0.25
