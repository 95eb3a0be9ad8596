"""Where dedray's own files are, in a checkout and in an installed package."""

import functools
import os
import tempfile
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent
_DATA = PACKAGE / "_data" if (PACKAGE / "_data").is_dir() else PACKAGE.parent
CONF = _DATA / "conf"
EXPERIMENTS = _DATA / "experiments"


@functools.cache
def cache_folder() -> Path:
    """A writable folder for compiled and shipped code. Deleting it loses nothing."""
    folder = Path(os.environ.get("DEDRAY_CACHE_DIR") or platformdirs.user_cache_path("dedray"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="dedray-cache-"))
    return folder
