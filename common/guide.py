"""The users' guide. Each file covers one subject, with a section for each role that has a job in it."""

import re
from pathlib import Path

from django.conf import settings
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language
from markdown import markdown

from common.access import Role

FOLDERS = {"vi": "huong-dan", "en": "guide"}


def guide_files(language: str) -> list[Path]:
    """In the order of the apps, which is the order of the work."""
    order = [app.rpartition(".")[2] for app in settings.INSTALLED_APPS]
    files = (settings.ASSETS_DIR / "docs" / FOLDERS[language]).glob("*.md")
    return sorted(files, key=lambda path: order.index(path.stem))


def sections(path: Path) -> dict[str, str]:
    _preface, *parts = re.split(r"^## +(.+?)\s*$", path.read_text(encoding="utf-8"), flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def guide_for(role: Role) -> SafeString:
    text = "\n".join(sections(path).get(str(role.label), "") for path in guide_files(get_language() or "vi"))
    return mark_safe(markdown(text))  # Our own files, never a user's.
