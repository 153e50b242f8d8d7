"""How callables are run: threads, executors, exceptions, signals and the journal."""

import copy
import gc
import itertools
import math
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
import traceback
import weakref
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from distributed import Client

import dsfm
from dsfm import convex


def split_cost(members):
    return math.sqrt(len(members) * (6 - len(members)))


def split_costs(masks):
    return np.sqrt(masks.sum(1) * (~masks).sum(1))


def split_chain(order):
    return [split_cost(order[:size]) for size in range(len(order) + 1)]


def bowl(aim, x):
    return (x - aim) @ (x - aim), 2 * (x - aim)


def direct(function, argument):
    return function(argument)


def solve_sets(through=direct, **options):
    problem = dsfm.Problem(33)
    problem.add_modular(np.sin(np.arange(33) / 2) + np.cos(np.arange(33) * 7))
    for term in range(10):
        problem.add_term(range(3 * term, 3 * term + 6),
                         partial(through, split_costs if term == 4 else split_cost),
                         batched=term == 4,
                         chain=partial(through, split_chain) if term == 7 else None)
    return dsfm.minimize(problem, **options)


def solve_points(through=direct, **options):
    problem = convex.Problem(convex.Box(np.full(7, -2), 2))
    for term in range(6):
        problem.add_term([term, term + 1],
                         partial(through, partial(bowl, np.sin([term, 3 * term]))))
    return convex.minimize(problem, **options)


def summary(result):
    return result.status, result.value, result.lower_bound, result.calls.tolist()


both = pytest.mark.parametrize("solve", [solve_sets, solve_points])


@both
@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_gives_the_same_answer(solve, pool):
    with pool(3) as executor:
        assert summary(solve(executor=executor)) == summary(solve())


def local_dask(threads):
    """It is all in this process, and listens only on the loopback address."""
    return Client(processes=False, protocol="tcp://", host="127.0.0.1", n_workers=1,
                  threads_per_worker=threads, dashboard_address="127.0.0.1:0", set_as_default=False,
                  worker_dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False})


@both
def test_dask_gives_the_same_answer_and_the_same_exception(solve):
    with local_dask(3) as client:
        assert summary(solve(executor=client)) == summary(solve())
        with pytest.raises(Refusal, match="no licence"):
            solve(refuse, executor=client)


@both
def test_calls_run_on_the_calling_thread_unless_there_is_an_executor(solve):
    def threads_used(**options):
        used = set()
        solve(lambda function, x: used.add(threading.get_ident()) or function(x), **options)
        return used

    assert threads_used(threads=4) == {threading.get_ident()}
    with ThreadPoolExecutor(2) as executor:
        assert threading.get_ident() not in threads_used(executor=executor)
        assert len(executor.submit(threads_used).result()) == 1


def test_a_term_that_is_not_thread_safe_stays_at_home():
    problem = dsfm.Problem(6)
    problem.add_modular([-2, -2, -2, 1, 1, 1])
    problem.add_term(range(6), lambda members: split_cost(members), thread_safe=False)
    with ProcessPoolExecutor(1) as executor:  # It could not be sent a lambda.
        assert dsfm.minimize(problem, executor=executor).value == -3


def test_many_terms_share_one_call_a_round():
    sizes = []
    problem = dsfm.Problem(63)
    problem.add_modular(np.sin(np.arange(63)) * 2)
    problem.add_terms(np.arange(6) + 3 * np.arange(20)[:, None],
                      lambda rows, masks: sizes.append(len(rows)) or split_costs(masks))
    result = dsfm.minimize(problem)
    assert sum(sizes) == result.calls.sum() and max(sizes) >= 20 * 5


class Refusal(Exception):
    pass


def refuse(function, argument):
    raise Refusal("no licence")


@both
@pytest.mark.parametrize("pool", [None, ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_exception_arrives_as_itself(solve, pool):
    with pytest.raises(Refusal, match="no licence") as raised:
        solve(refuse, executor=pool and pool(2))
    assert "in refuse" in "".join(traceback.format_exception(raised.value))


def test_an_exception_arrives_as_itself_from_every_other_place():
    problem = dsfm.Problem(2)
    problem.add_term([0, 1], partial(refuse, None))
    for action in (lambda: problem.value([0]), lambda: dsfm.greedy_vertex(problem, [1, 2]),
                   lambda: dsfm.proximal(problem, [1, 2]), lambda: dsfm.Solver(problem).solve(),
                   lambda: dsfm.find_counterexample(2, partial(refuse, None)),
                   lambda: solve_sets(progress=partial(refuse, None)),
                   lambda: solve_points(progress=partial(refuse, None))):
        with pytest.raises(Refusal):
            action()


@both
def test_progress_can_stop_a_run_or_be_a_bar(solve):
    class Bar:
        updates = 0

        def set_postfix(self, value, gap, refresh):
            assert gap >= 0

        def update(self):
            self.updates += 1

    assert solve(progress=lambda now: False).status == "interrupted"
    bar = Bar()
    assert solve(progress=bar).status == "optimal" and bar.updates > 1
    assert solve(time_limit=0).status == "time-limit"


def test_a_callable_may_keep_its_argument_and_change_its_problem():
    problem, kept = dsfm.Problem(6), []
    problem.add_modular([-2, -2, -2, 1, 1, 1])

    def meddle(members):
        kept.append((members, members.tolist()))
        problem.add_modular([0], [100])
        problem.add_term([1, 2], len)
        return split_cost(members)

    problem.add_term(range(6), meddle)
    assert dsfm.minimize(problem).value == -3
    gc.collect()
    assert all(members.tolist() == listed for members, listed in kept)
    assert problem.terms == 2 + 2 * len(kept)


def test_a_solver_refuses_changes_during_its_own_solve():
    problem = dsfm.Problem(2)
    problem.add_term([0, 1], lambda members: solver.set_modular(0, 1))
    solver = dsfm.Solver(problem)
    with pytest.raises(dsfm.Error, match="middle of a solve"):
        solver.solve()
    solver.set_modular(0, 1)


def test_a_problem_that_its_own_callable_refers_to_is_collected():
    def make():
        problem = dsfm.Problem(2)
        problem.add_term([0, 1], lambda members: problem.elements * len(members))
        return weakref.ref(problem)

    reference = make()
    gc.collect()
    assert reference() is None


def test_ctrl_c_ends_a_solve_that_would_never_end_and_the_gil_is_free():
    """The other thread could not send the signal if the solve held the GIL."""
    random = np.random.default_rng(1)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        dsfm.label_grid(random.random((200, 200, 3)), distance=np.eye(3), neighbours=8, effort=1e6)
    timer.join()


INTERRUPTED_RUN = """
import signal, numpy, dsfm
def interrupt(*_):
    raise KeyboardInterrupt
signal.signal(signal.SIGALRM, interrupt)
random = numpy.random.default_rng(1)
pictures, problem = random.random((2, 300, 600)), dsfm.Problem((1000, 1000))
problem.add_modular(random.normal(size=problem.shape))
problem.add_grid_cut((1, 0), 9)
problem.add_grid_cut((0, 1), 9)
solver = dsfm.Solver(problem, threads=1)
for work in (solver.solve, lambda: dsfm.stereo(*pictures, 100)):
    signal.setitimer(signal.ITIMER_REAL, 0.02)
    try:
        work()
    except KeyboardInterrupt:
        if work == solver.solve:
            solver.set_time_limit(0)
            print(solver.solve().status)
        else:
            print("interrupted")
"""


def test_work_that_is_slow_to_stop_harms_neither_the_next_solve_nor_the_exit():
    ending = subprocess.run([sys.executable, "-c", INTERRUPTED_RUN], capture_output=True, text=True)
    assert (ending.returncode, ending.stdout.split()) == (0, ["time-limit", "interrupted"])


KILLED_RUN = """
import os, sys, signal
sys.path.insert(0, sys.argv[1])
import test_callables
left = int(sys.argv[4])
def mortal(function, argument):
    global left
    if left == 0:
        os.kill(os.getpid(), signal.SIGKILL)
    left -= 1
    return function(argument)
getattr(test_callables, sys.argv[2])(mortal, journal=sys.argv[3])
"""


def counted(solve, **options):
    calls = []
    return solve(lambda function, x: calls.append(x) or function(x), **options), len(calls)


@both
def test_a_killed_run_is_taken_up_from_its_journal(solve, tmp_path):
    journal = tmp_path / "journal"
    plain, calls = counted(solve)
    for finished in (23, 41):
        ending = subprocess.run([sys.executable, "-c", KILLED_RUN, os.path.dirname(__file__),
                                 solve.__name__, journal, str(finished)])
        assert ending.returncode == -signal.SIGKILL
    with ThreadPoolExecutor(2) as executor:
        result, repaid = counted(solve, journal=journal, executor=executor)
    assert summary(result) == summary(plain) and repaid == calls - 23 - 41
    assert counted(solve, journal=journal)[1] == 0
    with pytest.raises(dsfm.JournalError, match="another problem"):
        (solve_points if solve is solve_sets else solve_sets)(journal=journal)


@both
def test_a_failure_in_a_pool_loses_no_answer_that_had_arrived(solve, tmp_path):
    finished = []

    def fail_late(function, argument):
        if len(finished) == 30:
            time.sleep(0.05)
            raise Refusal
        finished.append(argument)
        return function(argument)

    with ThreadPoolExecutor(1) as executor, pytest.raises(Refusal):
        solve(fail_late, journal=tmp_path / "journal", executor=executor)
    assert counted(solve, journal=tmp_path / "journal")[1] == counted(solve)[1] - 30


class Stop:
    """Ends a run while slow calls are in flight. Dask copies functions, so they find it by name."""

    def __init__(self, cause):
        self.cause, self.tickets, self.paid = cause, itertools.count(), []
        self.all_in_flight = threading.Barrier(4 if cause == "ctrl-c" else 3)
        Stop.current = self

    @staticmethod
    def through(function, argument):
        self = Stop.current
        if (ticket := next(self.tickets)) < 3 and self.cause != "time-limit":
            self.all_in_flight.wait(60)
        if ticket == 0 and self.cause == "failure":
            raise Refusal
        time.sleep(0.5)
        self.paid.append(argument)
        return function(argument)

    def press_ctrl_c(self, *_):
        self.all_in_flight.wait(60)
        signal.raise_signal(signal.SIGINT)


@both
@pytest.mark.parametrize("pool", [ThreadPoolExecutor, local_dask])
@pytest.mark.parametrize("cause", ["time-limit", "failure", "ctrl-c"])
def test_a_journal_gets_the_calls_in_flight_however_it_ends(solve, pool, cause, tmp_path,
                                                            monkeypatch):
    stop, journal = Stop(cause), tmp_path / "journal"
    journal.touch()
    if cause == "ctrl-c":  # While the run waits for its calls.
        monkeypatch.setattr("dsfm._calls.wait", stop.press_ctrl_c)
    if cause == "time-limit":  # The first round would be finished whatever the limit.
        solve(journal=journal, time_limit=0)
    unpaid = counted(solve, journal=shutil.copy(journal, tmp_path / "copy"))[1]
    with pool(3) as executor:
        run = partial(solve, Stop.through, journal=journal, executor=executor)
        if cause == "time-limit":
            assert run(time_limit=0.25).status == cause
        else:
            with pytest.raises(Refusal if cause == "failure" else KeyboardInterrupt):
                run()
            assert len(stop.paid) >= 2
    assert counted(solve, journal=journal)[1] == unpaid - len(stop.paid)


def cut_of_noise(threads):
    costs = np.random.default_rng(2).normal(size=(400, 400))
    return dsfm.grid_cut(costs, smoothness=0.3, threads=threads).members.tolist()


def test_a_child_that_is_forked_after_a_parallel_solve_gives_the_same_answer():
    own = cut_of_noise(2)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        assert pool.submit(cut_of_noise, 2).result(120) == own


def test_many_terms_share_one_function_among_other_terms():
    problem = dsfm.Problem(5)
    problem.add_modular([-3, -1, 2, -2, 1])
    assert problem.add_terms(np.empty((0, 2)), len) == 1
    assert problem.add_term([0, 4], len) == 1
    assert problem.add_terms([[0, 1], [1, 2], [2, 3]],
                             lambda rows, masks: (rows + 1) / 2 * masks.any(axis=1)) == 2
    result = dsfm.minimize(problem, certificate=True)
    assert (problem.terms, problem.value([2])) == (5, 4.5)
    assert (result.value, result.set.tolist()) == (-2, [0, 3])
    assert dsfm.verify(problem, result.certificate)


def test_descent_takes_many_cheap_callables_and_leaves_dear_ones():
    problem = dsfm.Problem(2400)
    problem.add_modular(np.random.default_rng(0).normal(size=2400))
    for first in range(0, 2397, 2):
        problem.add_term(range(first, first + 4), lambda members: min(len(members) % 4, 1) / 2)
    cheap, dear = dsfm.minimize(problem), dsfm.minimize(problem, call_seconds=1)
    forced = dsfm.minimize(problem, engine="descent")
    assert cheap.set.tolist() == dear.set.tolist() == forced.set.tolist()
    assert (copy.deepcopy(cheap).routing.by_descent, dear.routing.by_descent) == (2400, 0)
    assert len(cheap.routing) == 4 and "by_descent=2400" in repr(cheap.routing)
