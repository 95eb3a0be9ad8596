"""numba compilation with a disk cache that is keyed by source text, not by path or date.

numba's own cache goes stale when a kernel calls one from another file that changes. It also
starts cold for every copy of the code, as on a cluster node, and needs a writable package.
"""

import functools
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

from dedray.paths import PACKAGE, cache_folder

_SEARCH_IMPORT = re.compile(r"^from dedray\.(search[\w.]*) import", re.MULTILINE)


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """`numba.njit`, cached. Import other kernels as `from dedray.search.module import name`."""

    def compile_lazily(function: Callable[..., Any]) -> Any:
        users_locators = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_SourceTextLocator.__name__}"
        try:
            return numba.njit(cache=True, **{"error_model": "numpy", **options})(function)
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = users_locators

    return compile_lazily


@functools.cache
def _digest_with_imports(file: Path) -> str:
    texts: dict[Path, str] = {}
    pending = [file]
    while pending:
        path = pending.pop()
        if path.is_file() and path not in texts:
            texts[path] = path.read_text(encoding="utf-8")
            modules = _SEARCH_IMPORT.findall(texts[path])
            pending += [PACKAGE / f"{module.replace('.', '/')}.py" for module in modules]
    return hashlib.sha256("\0".join(texts.values()).encode()).hexdigest()[:16]


class _SourceTextLocator:
    """numba's cache locator protocol."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file = file
        self._line = function.__code__.co_firstlineno
        self._digest = _digest_with_imports(Path(file))

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_SourceTextLocator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(cache_folder() / f"numba-{numba.__version__}" / self._digest)

    def ensure_cache_path(self) -> None:
        Path(self.get_cache_path()).mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> str:
        return self._digest

    def get_disambiguator(self) -> str:
        return str(self._line)
