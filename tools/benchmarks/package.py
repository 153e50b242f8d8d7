"""The Python package beside C++, networkx and SciPy, and on Dask: package.py TWIN_LIBRARY DATA."""

import ctypes
import math
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import distributed
import networkx
import numpy as np
import scipy.sparse.csgraph

import dsfm

RANDOM = np.random.default_rng(1)


def keep_heap_warm() -> None:
    """As the C++ benchmarks do, and with one heap for all threads."""
    trim_threshold, mmap_max, arena_max = -1, -4, -8
    for setting, value in ((trim_threshold, -1), (mmap_max, 0), (arena_max, 1)):
        ctypes.CDLL(None).mallopt(setting, value)


def best_times(*works: Callable[[], Any], runs: int = 15) -> list[float]:
    """The works take turns, and must all give the same answer."""
    best = [math.inf] * len(works)
    answers = []
    for _ in range(runs):
        for i, work in enumerate(works):
            start = time.perf_counter()
            answers.append(work())
            best[i] = min(best[i], time.perf_counter() - start)
    if not np.allclose(answers, answers[0], rtol=1e-9):
        raise RuntimeError(f"the answers differ: {set(answers)}")
    return best


def header(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def call(function: Any, *arguments: Any, returns: Any = ctypes.c_double) -> Any:
    function.restype = returns
    return function(*(ctypes.c_void_p(value.ctypes.data) if isinstance(value, np.ndarray) else value
                      for value in arguments))


def noisy_blobs(side: int) -> tuple[Any, Any, Any]:
    waves = np.sin(np.arange(side) / 23)
    return (np.round(40 * (np.outer(waves, waves) + RANDOM.uniform(-2, 2, (side, side)))),
            np.round(RANDOM.uniform(10, 30, (side - 1, side))),
            np.round(RANDOM.uniform(10, 30, (side, side - 1))))


def beside_cpp(twin: Any, data: Path) -> None:
    header("From arrays to an answer, on one thread", "Problem", "C++, ms", "Python, ms", "Ratio")

    def compare(name: str, native: Callable[[], Any], ours: Callable[[], dsfm.Result]) -> None:
        theirs, own = best_times(native, lambda: ours().value)
        row(name, f"{1e3 * theirs:.1f}", f"{1e3 * own:.1f}", f"{own / theirs:.2f}")

    costs, down, right = noisy_blobs(1000)
    compare("1-megapixel cut", lambda: call(twin.cut_grid, 1000, costs, down, right),
            lambda: dsfm.grid_cut(costs, [down, right], threads=1))
    if not (data / "hypergraphs/ibm14.hgr").exists():
        return row("ibm14", "skipped", "", "")
    read = dsfm.io.read_hypergraph(data / "hypergraphs/ibm14.hgr")
    sides = np.loadtxt(data / "hypergraphs/ibm14.fix")
    kept = call(twin.keep_hypergraph, read.nodes, read.edges, read.starts, read.pins,
                returns=ctypes.c_void_p)
    compare("ibm14", lambda: call(twin.cut_hypergraph, ctypes.c_void_p(kept), sides),
            lambda: dsfm.hypergraph_cut(dsfm.Hypergraph(read.nodes, read.starts, read.pins),
                                        sides == 1, sides == 0, threads=1))


def beside_others() -> None:
    side = 150
    costs, down, right = (array.astype(np.int32) for array in noisy_blobs(side))
    cells = np.arange(side * side).reshape(side, side)
    source, sink = cells.size, cells.size + 1
    arcs = [(cells[:-1], cells[1:], down), (cells[:, :-1], cells[:, 1:], right)]
    arcs += [(v, u, weights) for u, v, weights in arcs]
    arcs += [(cells * 0 + source, cells, np.maximum(-costs, 0)),
             (cells, cells * 0 + sink, np.maximum(costs, 0))]
    tails, heads, weights = (np.concatenate(part, axis=None) for part in zip(*arcs))
    matrix = scipy.sparse.csr_matrix((weights, (tails, heads)), shape=(sink + 1, sink + 1))
    matrix.eliminate_zeros()
    graph = networkx.from_scipy_sparse_array(matrix, create_using=networkx.DiGraph,
                                             edge_attribute="capacity")
    header(f"One network of {matrix.nnz} arcs, from each peer's own form",
           "Peer", "Its time, ms", "dsfm's, ms", "Ratio")
    for name, peer, form in (
            ("SciPy", lambda: scipy.sparse.csgraph.maximum_flow(matrix, source, sink).flow_value,
             matrix),
            ("networkx", lambda: networkx.maximum_flow_value(graph, source, sink), graph)):
        theirs, own = best_times(peer, lambda: dsfm.graph_cut(form, source, sink, threads=1).value,
                                 runs=3)
        row(name, f"{1e3 * theirs:.0f}", f"{1e3 * own:.1f}", f"{own / theirs:.3f}")


def operators() -> None:
    header("Proximal operators and dense subgraphs, on one thread", "Problem", "Seconds")

    def timed(name: str, solve: Callable[..., Any], *arguments: Any, **options: Any) -> None:
        def is_proved() -> bool:
            return bool(solve(*arguments, threads=1, **options).status == "optimal")
        if not is_proved():
            raise RuntimeError(f"{name} was not proved")
        row(name, f"{best_times(is_proved, runs=2)[0]:.3f}")

    noise = RANDOM.normal(size=10**6)
    timed("signal", dsfm.total_variation, RANDOM.normal(size=10**4).repeat(100) + noise / 2, 0.5)
    timed("isotonic", dsfm.isotonic, np.linspace(0, 3, 10**6) + noise)
    rows, columns = np.indices((512, 512))
    picture = (np.sin(rows / 40) * np.cos(columns / 25) > 0.2) + RANDOM.normal(0, 0.1, rows.shape)
    timed("picture", dsfm.total_variation, picture, 0.2)
    timed("picture, to 1e-3", dsfm.total_variation, picture, 0.2, tolerance=1e-3)
    ball = ((np.indices((100,) * 3) - 50)**2).sum(0) < 900
    timed("volume", dsfm.total_variation, ball + noise.reshape(ball.shape) / 2, 0.3)
    windows = np.lib.stride_tricks.sliding_window_view(np.arange(316**2).reshape(316, 316), (3, 3))
    timed("groups", dsfm.shrink_groups, noise[:316**2], windows.reshape(-1, 9), 0.9)
    degrees = (np.arange(10**6) + 10.0)**-0.77
    ends = RANDOM.choice(10**6, (10**7, 2), p=degrees / degrees.sum())
    timed("densest", dsfm.densest, dsfm.as_graph(ends[ends[:, 0] != ends[:, 1]]))


def boxes(costs: Any, width: int, function: Callable[[Any], Any]) -> dsfm.Problem:
    problem = dsfm.Problem(len(costs))
    problem.add_modular(costs)
    for first in range(0, len(costs) - width + 1, width // 2):
        problem.add_term(range(first, first + width), function)
    return problem


def cost_of_calls(twin: Any) -> None:
    header("What a black box in Python costs beyond one in C++, its own short body included",
           "Terms", "Elements in each", "Calls", "Microseconds a call")
    for elements, width in ((4000, 16), (400, 8), (500, 500)):
        costs = RANDOM.normal(0, 2, elements) + np.sin(np.arange(elements) / 9)
        by_size = np.sqrt(np.arange(width + 1) * np.arange(width, -1, -1))
        values = by_size.tolist()
        problem = boxes(costs, width, lambda members: values[len(members)])
        calls = dsfm.minimize(problem).calls.sum()
        theirs, own = best_times(lambda: call(twin.solve_black_boxes, elements, costs, width,
                                              by_size),
                                 lambda: dsfm.minimize(problem, threads=1).value)
        row(problem.terms - 1, width, calls, f"{1e6 * (own - theirs) / calls:.2f}")


def sleepy(function: Callable[[Any], Any], argument: Any) -> Any:
    time.sleep(0.005)
    return function(argument)


def on_dask() -> None:
    sets = boxes(RANDOM.normal(0, 1, 132), 8,
                 partial(sleepy, lambda members: math.sqrt(len(members) * (8 - len(members)))))
    points = dsfm.convex.Problem(dsfm.convex.Box(np.full(65, -2), 2))
    for term in range(64):
        points.add_term([term, term + 1], partial(
            sleepy, lambda x, aim=np.sin([term, 2 * term]): ((x - aim) @ (x - aim), 2 * (x - aim))))
    header("Oracles that sleep for 5 ms", "Problem", "One thread, s", "Dask's eight, s", "Speed-up")
    solvers: dict[str, Callable[..., Any]] = {
        "32 set functions": partial(dsfm.minimize, sets),
        "64 convex terms": partial(dsfm.convex.minimize, points, relative_tolerance=1e-3)}
    make_client: Any = distributed.Client
    with make_client(n_workers=1, threads_per_worker=8, host="127.0.0.1",
                     dashboard_address=None) as client:
        for name, solve in solvers.items():
            one, eight = best_times(lambda: solve().value,
                                    lambda: solve(executor=client.get_executor()).value, runs=1)
            row(name, f"{one:.1f}", f"{eight:.1f}", f"{one / eight:.1f}")


def main() -> None:
    keep_heap_warm()
    twin = ctypes.CDLL(sys.argv[1])
    # The package solves on a second thread, and the cores of a shared machine differ in speed.
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    beside_cpp(twin, Path(sys.argv[2]))
    beside_others()
    operators()
    cost_of_calls(twin)
    os.sched_setaffinity(0, cores)
    on_dask()


if __name__ == "__main__":
    main()
