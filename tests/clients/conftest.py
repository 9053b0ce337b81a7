import asyncio
import inspect
from contextlib import ExitStack

import pytest

import apiplan
from apiplan_client import AsyncClient, AsyncEvaluator, Client


class Awaited:
    """Makes an asyncio client look like a blocking one, so that one test serves both."""

    def __init__(self, target, runner):
        self._target, self._runner = target, runner

    def __getattr__(self, name):
        return lambda *args, **more: self._wrap(getattr(self._target, name)(*args, **more))

    def _wrap(self, value):
        if inspect.isasyncgen(value):
            return self._items(value)
        if isinstance(value, AsyncEvaluator):
            return Awaited(value, self._runner)
        return self._wait(value)

    def _wait(self, awaitable):
        return self._runner.get_loop().run_until_complete(awaitable)

    def _items(self, generator):
        try:
            while item := self._wait(anext(generator, None)):
                yield item
        finally:
            self._wait(generator.aclose())
            self._wait(asyncio.sleep(0.01))  # lets the loop carry out the cancel


@pytest.fixture(params=["blocking", "asyncio"])
def connect(request):
    with ExitStack() as stack:
        runner = stack.enter_context(asyncio.Runner())

        def connect(*args, **more):
            is_blocking = request.param == "blocking"
            client = Client(*args, **more) if is_blocking else Awaited(AsyncClient(*args, **more), runner)
            stack.callback(client.close)
            return client

        yield connect


@pytest.fixture
def planners(server, connect):
    return connect(server.address), apiplan
