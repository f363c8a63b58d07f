import tomllib
from importlib.metadata import requires

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.operations.installation import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def test_the_lock_file_pins_everything_that_is_needed():
    lines = [
        line for line in (ROOT / "requirements.lock").read_text().splitlines() if not line.startswith("#")
    ]
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    stated = [
        *PROJECT["project"]["dependencies"],
        *PROJECT["project"]["optional-dependencies"]["postgres"],
        *PROJECT["dependency-groups"]["dev"],
    ]
    wanted, seen = list(map(Requirement, stated)), set()
    while wanted:
        need = wanted.pop()
        name = canonicalize_name(need.name)
        assert need.specifier.contains(pins[name], prereleases=True), need
        for extra in {"", *need.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                further = map(Requirement, requires(name) or [])
                wanted += [
                    each for each in further if not each.marker or each.marker.evaluate({"extra": extra})
                ]


def test_the_wheel_takes_every_package():
    packages = {path.parent.name for path in ROOT.glob("*/__init__.py")} - {"tests", "scripts"}
    assert packages <= set(PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"])
