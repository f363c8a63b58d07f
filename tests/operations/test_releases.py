"""A database that an earlier release wrote still migrates, verifies and reads the same."""

import json
import tarfile

import pytest

from tests.operations import world
from tests.operations.releases import FIGURES, RELEASES, figures

pytestmark = pytest.mark.slow


def test_every_release_s_database_migrates_and_verifies(install, tmp_path):
    archives = sorted(RELEASES.glob("*.tar.xz"))
    assert archives, "Run scripts/release-fixture."
    for archive in archives:
        kept, moved, backup = install(postgres=False), install(), tmp_path / f"{archive.name}.zip"
        with tarfile.open(archive) as packed:
            packed.extraction_filter = getattr(tarfile, "data_filter", None)  # From Python 3.11.4.
            packed.extractall(kept.folder)
        expected = json.loads((kept.folder / FIGURES).read_text())
        assert all(expected.values())
        kept.run("backup", backup)  # Before it is migrated, as an operator would.
        moved.run("restore", backup)
        for site in (kept, moved):
            site.run("verify")
            found = figures(site)
            assert {name: found[name][: len(values)] for name, values in expected.items()} == expected
            assert site.call(world.fingerprint)  # Reads every column of every table.
            assert site.call(world.audit_entries_that_search_misses) == 0
