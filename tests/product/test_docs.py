"""What the manual names must exist."""

import json
import re
import shlex
from functools import cache
from pathlib import Path

import polib
import pytest
from django.apps import apps
from django.utils import translation

from common.access import Role
from common.guide import guide_files, jobs_of
from tests.operations.installation import ROOT, Installation

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OURS = [Path(app.path) for app in apps.get_app_configs() if Path(app.path).parent == ROOT]


@cache
def sources():
    """By dotted name."""
    files = [
        path
        for folder in (*OURS, ROOT / "config", ROOT / "demo", ROOT / "tests")
        for path in folder.rglob("*.py")
    ]
    return {".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text() for path in files}


def quoted(page):
    return set(re.findall(r"`([^`\n]+)`", re.sub(r"```.*?```", "", page.read_text(), flags=re.S)))


def is_there(name):
    """`rules.tax.brackets` is a module, or a module followed by names that it holds."""
    parts = name.split(".")
    for cut in range(len(parts), 0, -1):
        module = f".{'.'.join(parts[:cut])}."
        text = "\n".join(text for dotted, text in sources().items() if module in f".{dotted}.")
        if text and all(re.search(rf"\b{part}\b", text) for part in parts[cut:]):
            return True
    return False


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_names_only_tests_code_and_files_that_exist(page):
    tests = set(re.findall(r"def (test_\w+)", "\n".join(sources().values())))
    tests |= {dotted.rpartition(".")[2] for dotted in sources()}
    modules = {part for dotted in sources() for part in dotted.split(".")}
    names, missing = quoted(page), []
    for name in names:
        if re.fullmatch(r"[\w/]+\.py", name):
            found = any(f".{dotted}".endswith(f".{name[:-3].replace('/', '.')}") for dotted in sources())
            missing += [] if found or (ROOT / name).exists() else [name]
        elif re.fullmatch(r"[a-z_]+(\.[A-Za-z_]+)+", name) and name.partition(".")[0] in modules:
            missing += (
                [] if is_there(name) or name.endswith((".json", ".csv", ".xlsx", ".zip", ".md")) else [name]
            )
        missing += [each for each in re.findall(r"\btest_\w+\b(?![*…])", name) if each not in tests]
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert missing + [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("language", ["vi", "en"])
def test_the_guide_names_only_words_that_the_screens_have(language):
    catalogues = [path for folder in (*OURS, ROOT / "config") for path in folder.rglob("django.po")]
    entries = [entry for path in catalogues for entry in polib.pofile(str(path))]
    words = "\n".join(entry.msgstr if language == "vi" else entry.msgid for entry in entries)
    named = [
        (path.name, bold)
        for path in guide_files(language)
        for bold in re.findall(r"\*\*(.+?)\*\*", path.read_text())
    ]
    assert len(named) > 100
    assert [(name, bold) for name, bold in named if bold not in words] == []


@pytest.mark.parametrize("role", Role)
def test_a_role_has_each_job_once_and_as_many_in_either_language(role):
    titles = {}
    for language in ("vi", "en"):
        with translation.override(language):
            titles[language] = [title for title, _steps in jobs_of(role)]
    assert len(set(titles["vi"])) == len(titles["vi"]) == len(titles["en"]) > 0


@pytest.mark.slow
def test_the_commands_example_pays_the_sample_month(tmp_path):
    (example,) = re.findall(r"## Pay\s+```sh\n(.*?)```", (ROOT / "docs/commands.md").read_text(), flags=re.S)
    site = Installation(tmp_path)
    try:
        *_, printed = [site.run(*shlex.split(line)[1:]) for line in example.splitlines()]
    finally:
        site.close()
    expected = json.loads((ROOT / "tests/data/samples/payslips-2026-04.expected.json").read_text())
    assert {each["code"]: each["net"] for each in json.loads(printed)} == {
        each["code"]: each["net"] for each in expected
    }
