"""Makes the calls of one round, on this thread or through an executor."""

from __future__ import annotations

import math
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, as_completed, wait
from dataclasses import dataclass
from typing import Any

from .errors import Error

#: A function and its arguments. They can be pickled if the user's callables can.
Task = tuple[Callable[..., Any], tuple[Any, ...]]

#: Calls are bundled into tasks of about this many seconds. That hides what a task costs a pool or a
#: cluster, and is short enough to heed a time limit.
TASK_SECONDS = 0.05
#: For an executor that does not say how many it has.
DEFAULT_WORKERS = 16
SECONDS_BETWEEN_POLLS = 0.1


@dataclass
class Work:
    """Some calls of one kind, which are numbered from 0."""

    calls: int
    #: The task that makes some of the calls, and what takes its result.
    task: Callable[[slice], Task]
    deliver: Callable[[slice, Any], None]
    thread_safe: bool = True
    #: The most calls in a task, to bound the memory of their arguments.
    most_in_task: int = 1024


def timed(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, float]:
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


@dataclass
class _Submitted:
    work: Work
    part: slice
    #: Dask's name for the task.
    key: str | None


_Running = dict[Future[tuple[Any, float]], _Submitted]


def _workers_of(executor: Any, dask: Any) -> int:
    """No public name tells it, so this is only a hint."""
    workers = sum(dask.nthreads().values()) if dask else getattr(executor, "_max_workers", None)
    return workers if isinstance(workers, int) and workers > 0 else DEFAULT_WORKERS


class Caller:
    """The clock decides how calls are bundled, and so no answer."""

    def __init__(self, executor: Any, has_journal: bool) -> None:
        if hasattr(executor, "get_executor"):  # A Dask client.
            executor = executor.get_executor(pure=False)
        if executor is not None and not hasattr(executor, "submit"):
            raise Error("executor must be a concurrent.futures.Executor")
        self._executor: Executor | None = executor
        client = getattr(executor, "_client", None)
        self._dask: Any = client if hasattr(client, "call_stack") else None
        self._workers = _workers_of(executor, self._dask)
        self._has_journal = has_journal
        self._seconds_a_call = math.inf

    def run(self, works: Sequence[Work], cancelled: Callable[[], bool]) -> None:
        if self._executor is not None:
            self._run_on(self._executor, [work for work in works if work.thread_safe], cancelled)
        for work in works:
            if self._executor is None or not work.thread_safe:
                self._run_here(work, cancelled)

    def _parts(self, work: Work, most: int) -> Iterator[slice]:
        begin = 0
        while begin < work.calls:
            # A journal must get each answer as soon as it is ready.
            size = 1 if self._has_journal else int(TASK_SECONDS / self._seconds_a_call)
            end = min(begin + max(1, min(size, most, work.most_in_task)), work.calls)
            yield slice(begin, end)
            begin = end

    def _take(self, work: Work, part: slice, result: Any, seconds: float) -> None:
        # One cheap task says little of the next, so the estimate falls only by steps.
        floor = min(self._seconds_a_call, TASK_SECONDS) / 8
        self._seconds_a_call = max(seconds / (part.stop - part.start), floor, 1e-9)
        work.deliver(part, result)

    def _run_here(self, work: Work, cancelled: Callable[[], bool]) -> None:
        for part in self._parts(work, work.calls):
            if cancelled():
                return
            self._take(work, part, *timed(*work.task(part)))

    def _run_on(self, executor: Executor, works: list[Work], cancelled: Callable[[], bool]) -> None:
        running: _Running = {}
        failure: BaseException | None = None
        try:
            self._dispatch(executor, works, running, cancelled)
        except BaseException as error:
            failure = error
        try:
            # However the round ends, a journal gets the calls that are being paid for.
            for future in as_completed(self._started(running) if self._has_journal else ()):
                try:
                    self._collect(future, running)
                except Exception as error:
                    failure = failure or error
        finally:
            for future in running:
                future.cancel()
        if failure is not None:
            raise failure

    def _dispatch(self, executor: Executor, works: list[Work], running: _Running,
                  cancelled: Callable[[], bool]) -> None:
        # However cheap its calls, a round has a task for each worker.
        most = math.ceil(sum(work.calls for work in works) / self._workers)
        parts = ((work, part) for work in works for part in self._parts(work, most))
        while not cancelled():
            # Answers are taken between submissions, so that a long round loses none to a kill.
            submitted = 0
            for submitted, (work, part) in zip(range(1, self._workers + 1), parts):
                name: dict[str, Any] = {"key": f"dsfm-{uuid.uuid4().hex}"} if self._dask else {}
                future = executor.submit(timed, *work.task(part), **name)
                running[future] = _Submitted(work, part, name.get("key"))
            if not running:
                return
            # The first answer tells how to bundle the rest, and so is worth a short wait.
            has_more = submitted == self._workers and self._seconds_a_call < math.inf
            timeout = 0 if has_more else SECONDS_BETWEEN_POLLS
            done = wait(running, timeout, FIRST_COMPLETED).done
            for future in sorted(done, key=lambda ended: ended.exception() is not None):
                self._collect(future, running)

    def _collect(self, future: Future[tuple[Any, float]], running: _Running) -> None:
        task = running.pop(future)
        self._take(task.work, task.part, *future.result())

    def _started(self, running: _Running) -> list[Future[tuple[Any, float]]]:
        """Cancels the other tasks."""
        keys: set[str] = set()
        if self._dask and running:  # Its futures let even a task that is running be cancelled.
            keys.update(*self._dask.call_stack().values(), *self._dask.has_what().values())
        return [future for future, task in running.items()
                if task.key in keys or not future.cancel()]
