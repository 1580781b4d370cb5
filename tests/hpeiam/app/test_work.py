import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from hpeiam._app.work import Overtaken, Worker


def run(coroutine):
    """In a thread, because Playwright may have a loop running in this one."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, asyncio.wait_for(coroutine, 60)).result()


def test_an_overtaken_job_holds_nothing_up_and_stops_at_its_next_step():
    told, steps, go_on, ended = [], [], threading.Event(), threading.Event()

    def slow(progress):
        try:
            progress(1, 3)
            go_on.wait(60)
            progress(2, 3)
            steps.append("went on")
        finally:
            ended.set()

    async def scene():
        async def show(*progress):
            told.append(progress)
            worker.reconsider()

        worker = Worker(show)
        with pytest.raises(Overtaken):
            await worker.run(slow, lambda: not told)
        with pytest.raises(ZeroDivisionError):
            await worker.run(lambda _: 1 / 0, lambda: True)
        return await worker.run(lambda _: "newer", lambda: True)

    assert run(scene()) == "newer"
    go_on.set()
    assert ended.wait(60)
    assert (told, steps) == ([(1, 3)], [])
