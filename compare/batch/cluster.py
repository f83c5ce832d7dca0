"""Sends calls to a Dask cluster, and tells what became of each, also when the cluster itself fails."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from cases import CaseError
from cases.results.refinement import Progress

CONNECTION_SECONDS = 10
_GLANCE = 1.0
"""Seconds between looks at the cluster's health while nothing finishes."""


@dataclass(frozen=True)
class Cluster:
    """A scheduler's address, and how many seconds to wait while it has no worker."""

    address: str
    patience: float


@dataclass(frozen=True)
class Lost:
    """Why a call has no result, and the mend; empty if its workers were killed."""

    why: str = ""


def results(calls: Mapping[str, Callable[[], Any]], cluster: Cluster, progress: Progress) -> Iterator[tuple[str, Any]]:
    """Dask gives the calls of a lost worker to another, and gives up on one that has killed several."""
    try:
        import distributed
    except ImportError:
        raise CaseError('--scheduler: needs Dask; install it with `pip install "ritzfem[cluster]"`') from None
    dask: Any = distributed
    gone = Lost(f"the scheduler at {cluster.address} was lost; start it again, and run this once more")
    with _connected(dask, cluster.address) as client:
        names = {client.submit(call, pure=False): name for name, call in calls.items()}
        finished, manned, lost = dask.as_completed(names, loop=client.loop), time.monotonic(), None
        while names and not lost:
            for future in finished.next_batch(block=False) if finished.has_ready() else ():
                yield names.pop(future), gone if future.cancelled() else _outcome(dask, future, client, gone)
            if names and not _any_within(finished, _GLANCE):
                workers = _workers(client)
                if workers:
                    manned = time.monotonic()
                elif workers is None:
                    lost = gone
                elif (idle := time.monotonic() - manned) > cluster.patience:
                    lost = Lost(f"the cluster had no worker for {idle:.0f} s; start some, or give a longer --wait")
                else:
                    progress(f"the cluster has no worker; waiting {cluster.patience - idle:.0f} s more (see --wait)")
        yield from ((name, lost) for name in names.values())


@contextmanager
def _connected(dask: Any, address: str) -> Iterator[Any]:
    """Dask's log is silenced, since it would tell of a lost scheduler in tracebacks."""
    log = logging.getLogger("distributed")
    loggers = [log, log.getChild("client")]
    levels = [each.level for each in loggers]
    try:
        for each in loggers:
            each.setLevel(logging.CRITICAL + 1)
        try:
            client = dask.Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
        except (OSError, ValueError) as failure:
            raise CaseError(
                f"--scheduler {address}: no Dask scheduler answers ({failure}); check the address"
            ) from None
        try:
            yield client
        finally:
            with suppress(OSError):
                client.close(timeout=CONNECTION_SECONDS)
    finally:
        for each, level in zip(loggers, levels):
            each.setLevel(level)


def _any_within(finished: Any, seconds: float) -> bool:
    end = time.monotonic() + seconds
    while not finished.has_ready() and time.monotonic() < end:
        time.sleep(0.01)
    return bool(finished.has_ready())


def _workers(client: Any) -> int | None:
    """How many there are; None if the scheduler does not answer."""
    try:
        return len(client.nthreads(callback_timeout=6 * CONNECTION_SECONDS)) if client.status == "running" else None
    except Exception:  # A connection that breaks fails in many ways.
        return None


def _outcome(dask: Any, future: Any, client: Any, gone: Lost) -> Any:
    try:
        return future.result()
    except dask.KilledWorker:
        return Lost()
    except Exception as failure:
        if _workers(client) is None:
            return gone
        return Lost(f"lost on the cluster ({failure!r}); check that its workers have this version of ritzfem")
