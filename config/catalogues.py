"""Compiles the Vietnamese catalogues, so that no machine needs GNU gettext."""

import os
from pathlib import Path

import polib

CATALOGUE = "locale/vi/LC_MESSAGES/django.po"


def catalogues(root: Path) -> list[Path]:
    return sorted([*root.glob(f"[a-z]*/{CATALOGUE}"), *root.glob(f"common/*/{CATALOGUE}")])


def compile_catalogues(root: Path) -> None:
    for source in catalogues(root):
        target = source.with_suffix(".mo")
        if not target.exists() or target.stat().st_mtime < source.stat().st_mtime:
            # Several processes may start at once: none must read half a file.
            partial = target.with_name(f"{os.getpid()}.mo")
            polib.pofile(str(source)).save_as_mofile(str(partial))
            partial.replace(target)
