"""How long work tells its caller how far it is."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")
# Told how many are done, and of how many.
Progress = Callable[[int, int], None]


def reported(items: Collection[T], progress: Progress | None) -> Iterator[T]:
    for done, item in enumerate(items, 1):
        yield item
        if progress:
            progress(done, len(items))
