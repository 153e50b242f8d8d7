"""Small cases of the promises that every entry point makes."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import dsfm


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
