"""Where jobs run: in processes on this machine, or on a Dask cluster."""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from queue import LifoQueue
from typing import Any, TypeVar

from ..base.errors import InputError, import_optional

T = TypeVar("T")

CONNECTION_SECONDS = 10
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


def usable_cores() -> int:
    """Heeds CPU affinity and a container's quota."""
    import loky

    return int(loky.cpu_count())


class LocalWorkers(Executor):
    """A process that dies breaks its whole pool. So each has its own, and takes just one job along.

    Leaving a `with` block ends the jobs that are still running.
    """

    def __init__(self, count: int) -> None:
        self._count = count
        self._threads = ThreadPoolExecutor(count)
        self._pools: list[Any] = []
        self._idle: LifoQueue[Any] = LifoQueue()
        self._lock = threading.Lock()
        self._is_closed = False
        for _ in range(count):
            self._idle.put(None)

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        return self._threads.submit(self._run, fn, *args, **kwargs)

    def _run(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
        pool = self._idle.get()
        try:
            with self._lock:
                if self._is_closed:
                    raise RuntimeError("the batch has ended")
                pool = pool or self._new_pool()
                future: Future[T] = pool.submit(fn, *args, **kwargs)
            return future.result()
        except BrokenExecutor:
            pool = None
            raise ChildProcessError("its process died, perhaps for lack of memory") from None
        finally:
            self._idle.put(pool)

    def _new_pool(self) -> Any:
        import loky

        self._pools.append(
            loky.ProcessPoolExecutor(1, initializer=_serve, initargs=[os.getpid()], env=_ONE_THREAD)
        )
        return self._pools[-1]

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._lock:
            self._is_closed = True
        for pool in self._pools:
            pool.shutdown(kill_workers=self._idle.qsize() < self._count)
        self._threads.shutdown(wait, cancel_futures=True)


def _serve(batch_process: int) -> None:
    """Leave Ctrl-C and SIGTERM to the batch, and do not outlive it however it ends."""

    def watch() -> None:
        while os.getppid() == batch_process:
            time.sleep(0.2)
        os._exit(1)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster(address: str) -> Iterator[Any]:
    """A client of the Dask scheduler at `address`."""
    distributed = import_optional("distributed", "cluster", "--scheduler")
    try:
        client = distributed.Client(address, timeout=CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
    with client:
        yield client
