from itertools import count

import pytest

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
