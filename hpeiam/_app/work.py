"""Computing away from the event loop, so that the page stays alive and newer wishes overtake older ones."""

import asyncio
import contextlib
import threading
from collections.abc import Awaitable, Callable
from typing import Any, TypeVar

Progress = Callable[[int, int], object]
Result = TypeVar("Result")
_THREADS = 2  # one that was overtaken and cannot be stopped, and the one that is wanted


class Overtaken(BaseException):
    """Nobody wants this result any more. Like a cancellation, it must get past `except Exception`."""


class Worker:
    """One tab's computations."""

    def __init__(self, show_progress: Callable[[int, int], Awaitable[None]]) -> None:
        self._show_progress = show_progress
        self._slots = threading.Semaphore(_THREADS)
        self._news = asyncio.Event()

    def reconsider(self) -> None:
        """Have the running job check that it is still wanted."""
        self._news.set()

    async def run(self, job: Callable[[Progress], Result], wanted: Callable[[], bool]) -> Result:
        """The job's result or error, or `Overtaken` once it is not wanted. It then stops at its next progress."""
        loop, dropped = asyncio.get_running_loop(), threading.Event()
        state: dict[str, Any] = {}

        def post(**news: Any) -> None:
            state.update(news)
            with contextlib.suppress(RuntimeError):  # the server has stopped
                loop.call_soon_threadsafe(self._news.set)

        def progress(done: int, total: int) -> None:
            if dropped.is_set():
                raise Overtaken
            post(progress=(done, total))

        def work() -> None:
            with self._slots, contextlib.suppress(Overtaken):
                try:
                    if not dropped.is_set():
                        post(result=job(progress))
                except Exception as error:
                    post(error=error)

        threading.Thread(target=work, daemon=True).start()  # a pool's threads would hold up Ctrl-C
        while wanted():
            if "error" in state:
                raise state["error"]
            if "result" in state:
                return state["result"]
            if "progress" in state:
                await self._show_progress(*state.pop("progress"))
            await self._news.wait()
            self._news.clear()
        dropped.set()
        raise Overtaken
