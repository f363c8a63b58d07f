"""The secret key: from the environment, or made once and kept with the data."""

import os
import secrets
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import NamedTemporaryFile


@cache
def secret_key(data_dir: Path) -> str:
    if key := os.environ.get("QUYCHE_SECRET_KEY"):
        return key
    path = data_dir / "secret-key"
    if not path.exists():
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        with NamedTemporaryFile("w", dir=data_dir) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)  # Of two processes starting together, the first wins.
    return path.read_text().strip()
