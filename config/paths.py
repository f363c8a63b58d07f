"""Where the code, its templates and the data live, in a checkout and once installed."""

import os
from pathlib import Path

CODE_DIR = Path(__file__).resolve().parent.parent
IS_CHECKOUT = (CODE_DIR / "manage.py").exists() and (CODE_DIR / "templates").is_dir()
# A wheel carries templates/ and static/ inside this package.
ASSETS_DIR = CODE_DIR if IS_CHECKOUT else CODE_DIR / "config"


def data_dir() -> Path:
    default = CODE_DIR / "data" if IS_CHECKOUT else Path.cwd() / "quyche-data"
    return Path(os.environ.get("QUYCHE_DATA_DIR") or default).resolve()
