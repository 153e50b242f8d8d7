"""Small cases of the promises that every entry point makes."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

import dsfm
from dsfm import convex


def run_python(text, *arguments):
    return subprocess.run([sys.executable, "-c", text, *arguments], capture_output=True, text=True,
                          timeout=120)


def test_a_run_advances_though_each_call_outlasts_its_time_limit(tmp_path):
    paid = []

    def slow_root(term, members):
        time.sleep(0.3)
        paid.append((term, *members))
        return len(members)**0.5

    problem = dsfm.Problem(8)
    problem.add_modular([-0.9, -0.5] * 4)
    for term in range(4):
        problem.add_term([2 * term, 2 * term + 1], lambda members, t=term: slow_root(t, members))
    for _ in range(3):
        with ThreadPoolExecutor(4) as pool:
            dsfm.minimize(problem, executor=pool, journal=tmp_path / "journal", time_limit=0.2)
    assert 0 < len(set(paid)) == len(paid)


SECOND_RUN = """
import sys, dsfm
problem = dsfm.Problem(2)
problem.add_term([0, 1], len)
dsfm.minimize(problem, journal=sys.argv[1])
"""


def test_reading_a_journal_does_not_unlock_it(tmp_path):
    journal, endings = tmp_path / "journal", []

    def peek(members):
        if not endings:
            journal.read_bytes()
            endings.append(run_python(SECOND_RUN, journal))
        return len(members)

    problem = dsfm.Problem(2)
    problem.add_term([0, 1], peek)
    dsfm.minimize(problem, journal=journal)
    assert "another process is using it" in endings[0].stderr
    assert run_python(SECOND_RUN, journal).returncode == 0


DAEMONS = """
import contextlib, sys, threading, time, numpy, dsfm
costs = numpy.random.default_rng(0).normal(size=(60, 60, 3))
def spin(*_):
    while True:
        pass
def sets(function):
    problem = dsfm.Problem(8)
    problem.add_modular(costs[0, :8, 0])
    problem.add_term(range(8), function)
    return problem
def root(members):
    return len(members) ** 0.5
bowl = dsfm.convex.Problem(dsfm.convex.Box([-1, -1], 2))
bowl.add_term([0, 1], lambda x: (x @ x + 1, 2 * x))
def repeat(started):
    started.set()
    while True:
        with contextlib.suppress(ZeroDivisionError):
            eval(sys.argv[1])
class SlowToGo:
    def __del__(self, sleep=time.sleep):
        sleep(0.05)
sys.modules["last"] = SlowToGo()  # The daemons then ask for the GIL while Python exits.
for started in threading.Event(), threading.Event():
    threading.Thread(target=repeat, args=[started], daemon=True).start()
    started.wait()
time.sleep(0.1)
"""


@pytest.mark.parametrize("work", [
    "dsfm.grid_cut(costs[..., 0], threads=1)",
    "dsfm.label_grid(costs, distance=numpy.eye(3), neighbours=8, effort=1e9, threads=2)",
    "dsfm.minimize(sets(root))", "dsfm.minimize(sets(spin))",
    "dsfm.minimize(sets(root), progress=spin)", "dsfm.convex.minimize(bowl)",
    "dsfm.greedy_vertex(sets(root), range(8))", "sets(spin).value([0])",
    "sets(lambda members: 1 / 0).value([0])", "dsfm.find_counterexample(3, spin)"])
def test_python_exits_while_daemon_threads_are_inside(work):
    ending = run_python(DAEMONS, work)
    assert (ending.returncode, ending.stderr) == (0, "")


@pytest.mark.parametrize("heavy", [1e12, 1e18, 1e30, np.inf])
def test_a_forbidding_cost_leaves_the_best_labelling(heavy):
    in_costs = dsfm.label_grid([[0, heavy, 3], [9, heavy, 0]], smoothness=10, distance="linear")
    in_pairs = dsfm.label_grid([[0, 3], [9, 0]], distance=[[0, heavy], [heavy, 0]])
    for result, labels in ((in_costs, [2, 2]), (in_pairs, [1, 1])):
        assert (result.status, result.value, result.labels.tolist()) == ("optimal", 3, labels)
        assert result.lower_bound <= 3


@pytest.mark.parametrize("heavy", [1e12, 1e18, np.inf])
def test_a_heavy_edge_leaves_the_least_ratio(heavy):
    problem = dsfm.Problem(3)
    problem.add_modular([0.001, 0.001, 0.005])
    problem.add_cut([(0, 1, heavy)])
    path = dsfm.least_ratio(problem)
    assert path.breakpoints[1] == approx(0.001) and path.set_of(1).tolist() == [0, 1]


@pytest.mark.parametrize("heavy", [1e12, 1e18, np.inf])
def test_a_heavy_edge_leaves_the_proximal_point(heavy):
    """The first two move as one, and share the pull of the edge beside them."""
    problem = dsfm.Problem(4)
    problem.add_cut([(0, 1, heavy), (1, 2, 0.1), (2, 3, 0.1)])
    assert dsfm.proximal(problem, [0, 0, 5, 9]).x == approx([0.05, 0.05, 5, 8.9])


def test_the_bound_on_density_tells_two_heavy_edges_apart():
    light, heavy = 10**15, 10**15 + 20
    assert dsfm.densest(dsfm.as_graph([(0, 1, light), (2, 3, heavy)])).upper_bound >= heavy / 2


def test_a_label_proof_holds_where_large_costs_cancel():
    costs = np.tile([0, 0.1], (12, 1))
    costs[:2] += [[1e6], [-1e6]]
    star = dsfm.LabelProblem(12, 2)
    star.add_costs(costs)
    star.add_pairs([(0, leaf) for leaf in range(1, 12)], 0.1)
    verdict = dsfm.verify(star, dsfm.minimize(star, certificate=True).certificate)
    assert verdict.accepted, verdict.fault


def test_a_cut_is_proved_where_large_costs_cancel():
    result = dsfm.grid_cut([-1e12, *[-0.01] * 11, 1e12], smoothness=4e12)
    assert (result.status, result.value) == ("optimal", approx(-0.11)) and result.mask.all()


def test_an_inequality_may_repeat_an_equation():
    """No point is then strictly feasible. The origin is the best, where the square is 1."""
    def square(x):
        miss = x[0] + x[1] + 1
        return 300 * miss**2, 600 * miss * np.array([1, 1, 0])

    problem = convex.Problem(convex.Box([0, 0, -1000], 1000))
    problem.add_term([0, 1, 2], square)
    problem.add_linear([1, -3, 3])
    problem.add_equation([1, -2, -1])
    problem.add_inequality([1, -2, -1])
    result = convex.minimize(problem)
    assert (result.status, result.value) == ("optimal", approx(300, abs=1e-3))
