"""An executor of fresh Python processes, for where forking is unsafe.

They import kmexact alone. Those of `multiprocessing` would run the caller's script again.
"""

from __future__ import annotations

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)


class Interpreters(ThreadPoolExecutor):
    """Each thread hands its tasks to one of the processes, through pipes."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._all: list[Any] = []
        self._idle = SimpleQueue[Any]()
        if getattr(sys, "frozen", False) or "py" not in os.path.basename(sys.executable or ""):
            raise OSError("this program is no Python interpreter")
        try:
            for _ in range(count):
                process: Any = subprocess.Popen(
                    [sys.executable, "-P", "-c", _START],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,  # Ctrl-C is left to the parent
                )
                self._all.append(process)
                self._idle.put(process)
                pickle.dump(sys.path, process.stdin)
                process.stdin.flush()
        except BaseException:
            self.shutdown()
            raise

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:  # type: ignore[override]
        return super().submit(self._remote, function, arguments)

    def _remote(self, *task: Any) -> Any:
        message, process = pickle.dumps(task), self._idle.get()
        try:
            pickle.dump(message, process.stdin)
            process.stdin.flush()
            failed, result = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise BrokenExecutor from None
        finally:
            self._idle.put(process)
        if failed:
            raise result
        return result

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """End the processes at once, whatever they are doing."""
        for process in self._all:
            process.kill()
        super().shutdown(cancel_futures=True)
        for process in self._all:
            with suppress(OSError), process:  # closes its pipes, and waits for it
                pass


def settle_in() -> None:
    """Spare a worker two costs that it has no use for."""
    # Searching its many short-lived objects for cycles takes a fifth of its time.
    gc.freeze()
    gc.set_threshold(100_000)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # NumPy's threads spin for 0.1 s as it loads


def serve() -> None:
    """Answer tasks until standard input ends, as it does when the parent dies."""
    tasks, answers = SimpleQueue[bytes](), sys.stdout.buffer
    sys.stdout = sys.stderr
    settle_in()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            function, arguments = pickle.loads(tasks.get())
            answer = pickle.dumps((False, function(*arguments)))
        except Exception as error:
            answer = pickle.dumps((True, error))
        answers.write(answer)
        answers.flush()
