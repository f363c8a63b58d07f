from itertools import count

import pytest

from tests.operations import world
from tests.operations.installation import Installation


@pytest.fixture
def install(tmp_path):
    """install() is a new, empty installation. Its processes and database go when the test ends."""
    made, serials = [], count()

    def new(**options):
        made.append(Installation(tmp_path / f"data-{next(serials)}", **options))
        return made[-1]

    yield new
    for each in made:
        each.close()


@pytest.fixture(scope="session")
def _world(tmp_path_factory):
    original = Installation(tmp_path_factory.mktemp("world"))
    try:
        yield original, original.call(world.build)
    finally:
        original.close()


@pytest.fixture
def site(install, _world):
    """A copy of the small company's installation. `site.ids` is what `world.build` gave."""
    copy = install(copy_of=_world[0])
    copy.ids = _world[1]
    return copy
