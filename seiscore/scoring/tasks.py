"""Independent tasks on the local cores, or on a Dask cluster."""

import logging
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from functools import partial
from threading import Event
from typing import Any

from seiscore.errors import SeiscoreError
from seiscore.parallel import Progress, silent, take_bulk_lane, thread_count

Task = Callable[[Progress], Any]
"""It takes a progress callback, and must pickle."""

_CONNECT_SECONDS = 10
_WORKER_WAIT_SECONDS = 60


class _Abandoned(Exception):
    """Stops the other tasks once nobody is waiting for them."""


def _local(tasks: Sequence[Task], progress: Progress) -> Iterator[tuple[int, Any]]:
    abandoned, shares = Event(), [0.0] * len(tasks)

    def report(index: int, share: float) -> None:
        if abandoned.is_set():
            raise _Abandoned
        shares[index] = share

    pool = ThreadPoolExecutor(thread_count(), thread_name_prefix="seiscore-task", initializer=take_bulk_lane)
    try:
        pending = {pool.submit(task, partial(report, index)): index for index, task in enumerate(tasks)}
        while pending:
            for future in wait(pending, timeout=0.1, return_when=FIRST_COMPLETED).done:
                index = pending.pop(future)
                shares[index] = 1.0
                yield index, future.result()
            progress(sum(shares) / len(shares))
    finally:
        abandoned.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _cluster(tasks: Sequence[Task], address: str, progress: Progress) -> Iterator[tuple[int, Any]]:
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise SeiscoreError('--scheduler needs Dask: run pip install ".[cluster]" in the checkout.') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    # Tasks carry their events on purpose.
    warnings.filterwarnings("ignore", "Sending large graph")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise SeiscoreError(f"No Dask scheduler answers at {address}: check the address.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
        except TimeoutError:
            raise SeiscoreError(
                f"The scheduler at {address} has no worker: start one with `dask worker`."
            ) from None
        # Each task carries its own events, so workers need no shared disk and a lost task can be redone.
        futures = {client.submit(task, silent, pure=False): index for index, task in enumerate(tasks)}
        for done, future in enumerate(as_completed(futures, loop=client.loop), 1):
            try:
                yield futures[future], future.result()
            except KilledWorker:
                raise SeiscoreError("One task kept killing its workers: give them more memory.") from None
            progress(done / len(tasks))


def run_tasks(
    tasks: Sequence[Task], scheduler: str | None = None, progress: Progress = silent
) -> Iterator[tuple[int, Any]]:
    """Each task's index and result as it finishes."""
    return _local(tasks, progress) if scheduler is None else _cluster(tasks, scheduler, progress)


def run_in_order(tasks: Sequence[Task], scheduler: str | None, progress: Progress) -> list[Any]:
    """Every task's result, in the order of the tasks."""
    done = dict(run_tasks(tasks, scheduler, progress)) if tasks else {}
    return [done[index] for index in range(len(tasks))]
