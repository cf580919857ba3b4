"""Where the cases of a campaign run: on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

from vied.errors import InputError

CONNECT_TIMEOUT_S = 10


def all_cores() -> int:
    return len(os.sched_getaffinity(0))


@contextmanager
def open_executor(jobs: int, dask: str | None = None) -> Iterator[Executor]:
    """`dask` is a scheduler's address, or "local" for a cluster of `jobs` workers on this machine."""
    if dask is not None:
        with _dask_executor(jobs, dask) as executor:
            yield executor
        return
    if jobs == 1:
        pool: Executor = ThreadPoolExecutor(1)
    else:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers inherit it; each has one core
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), initializer=_start_worker)
    try:
        yield pool
    except BrokenExecutor:
        raise InputError("a worker died, perhaps for lack of memory. Try fewer --jobs.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # on Ctrl-C, end at once and without a traceback
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def _dask_executor(jobs: int, address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--dask needs Dask. Install it with: pip install 'vied[dask]'") from None
    try:
        if address == "local":
            client = Client(
                n_workers=jobs,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            )
        else:
            client = Client(address, timeout=CONNECT_TIMEOUT_S)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--dask {address}: {error}. Give a scheduler's address, like tcp://HOST:8786, or 'local'."
        ) from None
    with client:
        yield client.get_executor(pure=False)
