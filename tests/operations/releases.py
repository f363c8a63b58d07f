"""`scripts/release-fixture`: packs the small company's SQLite database and files, with its figures."""

import json
import os
import tarfile
import tomllib
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from tests.operations.installation import ROOT, Installation

RELEASES = ROOT / "tests" / "data" / "releases"
FIGURES = "figures.json"
# Beyond what the hashes cover: these must still be there, and read the same, after any migration.
KEPT = [
    ("payroll.Payslip", "net"),
    ("governance.Document", "number"),
    ("holdings.Entry", "shares"),
    ("common.AuditEntry", "hash"),
]


def figures(site):
    from tests.operations import world  # Needs Django set up.

    return {f"{model}.{field}": site.call(world.values, model=model, field=field) for model, field in KEPT}


def _anonymous(member):
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.operations import world

    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    RELEASES.mkdir(exist_ok=True)
    target = RELEASES / f"{version}.tar.xz"
    with TemporaryDirectory() as folder, closing(Installation(Path(folder), postgres=False)) as site:
        site.call(world.build)
        site.run("verify")
        (site.folder / FIGURES).write_text(json.dumps(figures(site)))
        site.call(world.behind_the_back, statement="PRAGMA wal_checkpoint(TRUNCATE)")
        with tarfile.open(target, "w:xz") as archive:
            for name in ("quyche.sqlite3", "files", FIGURES):
                archive.add(site.folder / name, name, filter=_anonymous)
    print(f"{target.relative_to(ROOT)}: {target.stat().st_size // 1024} KB")


if __name__ == "__main__":
    main()
