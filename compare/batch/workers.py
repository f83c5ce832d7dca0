"""Does one task on many items: here, in other processes, or on a Dask cluster. No item's failure stops the rest."""

import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from cases import CaseError
from cases.formats.inputs import no_room
from cases.results.refinement import Progress
from compare.batch import cluster
from compare.verdicts.verdict import BAD_INPUT, STATUS

Item = TypeVar("Item")
Result = TypeVar("Result")
Task = Callable[[Item, Progress | None], Result]

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


@dataclass(frozen=True)
class Failure:
    """Why an item has no result, and the exit status for that: bad input, or else inconclusive."""

    message: str
    status: int = STATUS["inconclusive"]


def each(
    task: Task[Item, Result],
    items: Mapping[str, Item],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    patience: float = 30.0,
    progress: Progress = lambda line: None,
) -> Iterator[tuple[str, Result | Failure]]:
    """The name and result of each item, as it is finished. Task, items and results must be picklable.

    `patience` is how many seconds to wait for a cluster that has no worker.
    """
    if scheduler:
        finished = _on_cluster(task, items, cluster.Cluster(scheduler, patience), progress)
    elif min(jobs, len(items)) > 1:
        finished = _in_processes(task, items, min(jobs, len(items)))
    else:
        for number, (name, item) in enumerate(items.items(), 1):
            heading = f"{name} ({number} of {len(items)})" if len(items) > 1 else name
            yield name, _attempt(task, name, item, _headed(progress, heading))
        return
    progress(f"0 of {len(items)} done")
    for number, pair in enumerate(finished, 1):
        progress(f"{number} of {len(items)} done")
        yield pair


def _headed(progress: Progress, heading: str) -> Progress:
    progress(heading)
    return lambda line: progress(f"{heading}, {line}")


def _attempt(task: Task[Item, Result], name: str, item: Item, progress: Progress | None = None) -> Result | Failure:
    try:
        return task(item, progress)
    except CaseError as failure:
        return Failure(str(failure), BAD_INPUT)
    except Exception as failure:
        if full := no_room(failure):
            return Failure(f"{name}: {full}", BAD_INPUT)
        where = traceback.extract_tb(failure.__traceback__)[-1]
        what = f"{type(failure).__name__}: {failure}, at {os.path.basename(where.filename)}:{where.lineno}"
        return Failure(f"{name}: a fault in ritzfem ({what}); please report it with the case")


def _killed(name: str) -> Failure:
    return Failure(f"{name}: its worker was killed, perhaps for want of memory; run it alone, or loosen the tolerance")


def _in_processes(
    task: Task[Item, Result], items: Mapping[str, Item], jobs: int
) -> Iterator[tuple[str, Result | Failure]]:
    """Each worker is a pool of its own, because the death of one member breaks a whole pool."""
    waiting, others = list(items)[::-1], set(multiprocessing.active_children())
    running: dict[Future[Result | Failure], tuple[str, ProcessPoolExecutor]] = {}

    def start(pool: ProcessPoolExecutor | None) -> None:
        if waiting:
            name = waiting.pop()
            pool = pool or ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _start_worker)
            with _inherited(threads=max(1, _cores() // jobs)):
                running[pool.submit(_attempt, task, name, items[name])] = name, pool
        elif pool:
            pool.shutdown()

    try:
        for _ in range(jobs):
            start(None)
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                name, pool = running.pop(future)
                broken = isinstance(future.exception(), BrokenProcessPool)
                start(None if broken else pool)
                yield name, _killed(name) if broken else future.result()
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _inherited(threads: int) -> Iterator[None]:
    """What a worker must have from its first moment: its share of BLAS threads, and deafness to Ctrl-C."""
    before = dict(os.environ)
    os.environ.update(dict.fromkeys(_THREAD_COUNTS, str(threads)))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT}) if hasattr(signal, "pthread_sigmask") else None
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)
        if mask is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _start_worker() -> None:
    """The parent answers Ctrl-C for all, and a worker does not outlive it."""

    def leave_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()


def _on_cluster(
    task: Task[Item, Result], items: Mapping[str, Item], where: cluster.Cluster, progress: Progress
) -> Iterator[tuple[str, Result | Failure]]:
    calls = {name: partial(_attempt, task, name, item) for name, item in items.items()}
    for name, outcome in cluster.results(calls, where, progress):
        if isinstance(outcome, cluster.Lost):
            outcome = Failure(f"{name}: {outcome.why}") if outcome.why else _killed(name)
        yield name, outcome
