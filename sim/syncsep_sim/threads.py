"""Work that goes on beside the engine, which lets go of the interpreter while it plays."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import takewhile
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


@contextmanager
def ahead(items: Iterator[Item]) -> Iterator[Iterator[Item]]:
    """The same `items`, none of them None, each made while the one before is in use."""
    with ThreadPoolExecutor(1) as thread:

        def made() -> Iterator[Item]:
            coming = thread.submit(next, items, None)
            while (item := coming.result()) is not None:
                coming = thread.submit(next, items, None)
                yield item

        yield made()


@contextmanager
def meanwhile(
    gather: Callable[[Iterable[Item]], Result], items: Iterable[Item]
) -> Iterator[Future[Result]]:
    """``gather(items)``, in a thread. Leaving the block cuts it short at the next item."""
    left = threading.Event()
    with ThreadPoolExecutor(1) as thread:
        try:
            yield thread.submit(gather, takewhile(lambda _: not left.is_set(), items))
        finally:
            left.set()
