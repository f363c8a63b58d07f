"""Plays every part's scenes in the order of their dates, so that numbers and runs follow the calendar."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from importlib import import_module
from pkgutil import iter_modules

from django.utils import translation

from common import clock
from common.transactions import service
from demo import parts
from demo.group import Group, build_group


@dataclass(frozen=True)
class Scene:
    """Something done on one day; the clock shows that day meanwhile."""

    day: date
    act: Callable[[Group], object]
    # Among scenes of one day, the lower goes first.
    order: int = 50


@service
def load_demo() -> Group:
    """Each module in `demo.parts` has a function `scenes()`."""
    with translation.override("vi"):
        with clock.at(date(2022, 1, 4)):
            group = build_group()
        for scene in sorted(_scenes(), key=lambda each: (each.day, each.order)):
            with clock.at(scene.day):
                scene.act(group)
    return group


def _scenes() -> Iterable[Scene]:
    for module in iter_modules(parts.__path__, f"{parts.__name__}."):
        yield from import_module(module.name).scenes()
