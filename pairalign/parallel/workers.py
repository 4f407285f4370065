"""Running tasks on threads, with a progress bar and a prompt answer to Ctrl-C."""

import collections
import contextlib
import functools
import math
import os
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NoReturn, Self, TypeVar

from pairalign.engine.protocol import Watcher
from pairalign.model.numbers import as_count

# The cells that a task fills, and the task. It passes the watcher on to the engine.
Task = tuple[float, Callable[[Watcher], object]]

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_MAX_CELLS_PER_TASK = 2e9  # about a tenth of a second, which keeps the bar moving
_MIN_CELLS_PER_TASK = 4e6  # below this, handing a task to a thread costs more than it saves
_TASKS_PER_THREAD = 16


# The futures that `Workers.map` has started, each with the id of the thread that started it.
_started: weakref.WeakKeyDictionary[Any, int] = weakref.WeakKeyDictionary()


class _Stopped(Exception):
    """Ends a task because another failed, or the user interrupted."""


class Workers:
    """The threads and the progress bar of one call.

    `progress` is True for a bar at once, or the seconds to wait before showing it.
    """

    def __init__(self, threads: int, progress: bool | float = False) -> None:
        self.threads = as_count("threads", threads, least=1)
        self._lock = threading.Lock()
        self._stopping = False
        self._pools: dict[int, Any] = {}  # by process id, as a forked child inherits no threads
        self._bar: Any = None
        self._has_total = self._is_drawn = False
        if progress:
            from tqdm import tqdm

            delay = 0 if progress is True else progress
            self._bar = tqdm(unit="cell", unit_scale=True, delay=delay, leave=progress is True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopping = True
        if pool := self._pools.get(os.getpid()):
            pool.shutdown(cancel_futures=True)
        if self._bar is not None:
            self._bar.close()

    def expect(self, cells: float | None) -> None:
        """Set the end of the bar, or None if it is unknown. Otherwise the first run sets it."""
        self._has_total = True
        if self._bar is not None:
            self._bar.total = cells

    def expect_if_first(self, cells: float) -> None:
        """Set the end of the bar, unless this work is part of something larger that has."""
        if not self._has_total:
            self.expect(cells)

    def count(self, cells: float) -> None:
        """Move the bar on."""
        if self._bar is not None:
            with self._lock:
                self._is_drawn |= bool(self._bar.update(cells))

    def hide_bar(self) -> None:
        """Clear the bar until its next update, as results may be printed on the same terminal."""
        if self._bar is not None and self._is_drawn:
            self._bar.clear()
            self._is_drawn = False

    def task_count(self, cells: float) -> int:
        """Into how many tasks to cut this much work."""
        for_balance = 1 if self.threads == 1 else self.threads * _TASKS_PER_THREAD
        for_balance = min(for_balance, int(cells / _MIN_CELLS_PER_TASK))
        return max(1, for_balance, math.ceil(cells / _MAX_CELLS_PER_TASK))

    def run(self, tasks: Sequence[Task]) -> None:
        """Run them all, on this thread and its helpers. The first error stops the rest."""
        self.expect_if_first(sum(cells for cells, _ in tasks))
        helpers = min(self.threads, len(tasks)) - 1
        if helpers <= 0:
            for task in tasks:
                self._run_one(task)
            return
        waiting = collections.deque(tasks)
        pool, futures = self._pool(self.threads - 1), []
        # A limit on memory or processes may refuse a thread, and then fewer do the work.
        with contextlib.suppress(RuntimeError):
            for _ in range(helpers):
                futures.append(pool.submit(self._work_through, waiting))
        self._work_through(waiting)
        for future in futures:
            _result_of(future)

    def map(
        self,
        work: Callable[[_Item], _Result],
        items: Iterable[_Item],
        is_long: Callable[[_Item], bool],
    ) -> Iterator[_Result]:
        """The results in order, while the threads work ahead on an item each.

        So the caller can read and write meanwhile. From here on, `run` takes no helpers.
        """
        threads, self.threads = self.threads, 1
        if threads == 1:
            yield from map(work, items)
            return
        ahead: collections.deque[Callable[[], _Result]] = collections.deque()
        has_long = False
        for item in _or_error(items):
            ahead.append(functools.cache(self._start(threads, work, item)))
            has_long |= not isinstance(item, Exception) and is_long(item)
            if len(ahead) > threads + 1:
                yield from _hand_over(ahead, has_long, len(ahead) if has_long else 1)
                has_long = False
        yield from _hand_over(ahead, has_long, len(ahead))

    def _start(
        self, threads: int, work: Callable[[_Item], _Result], item: _Item | Exception
    ) -> Callable[[], _Result]:
        """Start on an item, and return a function that waits for its result."""
        if isinstance(item, Exception):
            return functools.partial(_raise, item)
        try:
            future, process = self._pool(threads).submit(work, item), os.getpid()
        except RuntimeError:  # A thread was refused.
            return functools.partial(work, item)
        _started[future] = threading.get_ident()
        return lambda: _result_of(future) if os.getpid() == process else work(item)

    def _pool(self, threads: int) -> Any:
        if os.getpid() not in self._pools:
            from concurrent.futures import ThreadPoolExecutor

            self._pools[os.getpid()] = ThreadPoolExecutor(threads, "pairalign")
        return self._pools[os.getpid()]

    def _work_through(self, waiting: collections.deque[Task]) -> None:
        try:
            while task := _take(waiting):
                self._run_one(task)
        except _Stopped:
            pass
        except BaseException:
            self._stopping = True
            raise

    def _run_one(self, task: Task) -> None:
        cells, work = task
        shown = 0.0

        def watch(done: float) -> None:
            nonlocal shown
            if self._stopping:
                raise _Stopped
            if self._bar is not None and done > shown:
                self.count(cells * (done - shown))
                shown = done

        work(watch)
        watch(1.0)


def ignoring_progress(watcher: Watcher) -> Watcher:
    """A watcher that can stop a task of many pairs, but keeps one pair's share off the bar."""
    return lambda _: watcher(0.0)


def _take(waiting: collections.deque[Task]) -> Task | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _hand_over(
    ahead: collections.deque[Callable[[], _Result]], has_long: bool, count: int
) -> Iterator[_Result]:
    """Yield the next results, but finish long tasks first.

    If the caller abandons the generator, a running task would block the interpreter's exit.
    """
    for wait in ahead if has_long else ():
        try:
            wait()
        except Exception:  # It is raised again in its turn.
            break
    for _ in range(count):
        yield ahead.popleft()()


def _or_error(items: Iterable[_Item]) -> Iterator[_Item | Exception]:
    """The items, and then any error as one more, so that the results before it are not lost."""
    try:
        yield from items
    except Exception as error:
        yield error


def _raise(error: Exception) -> NoReturn:
    raise error


def _result_of(future: Any) -> Any:
    """Wait only briefly at a time, because on some platforms Ctrl-C does not end a wait."""
    while not future.done():
        with contextlib.suppress(TimeoutError):
            future.exception(timeout=0.2)
    return future.result()


def _finish_before_fork() -> None:
    """Let the threads that work ahead finish, as a lock that one held would stay locked in the
    child."""
    for future, thread in list(_started.items()):
        if thread == threading.get_ident() and not future.cancelled():
            future.exception()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_finish_before_fork)
