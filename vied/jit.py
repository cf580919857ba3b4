"""Compiling the per-sample code, with a cache that notices every edit.

numba checks only a function's own file, so it would miss a change to a callee or a constant elsewhere. Each
module therefore gets a cache folder named after its source and all of ours that it imports.
"""

import functools
import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np

# One element of a structured array. Compiled code reads its fields as attributes.
Struct: TypeAlias = Any

F = TypeVar("F", bound=Callable[..., Any])

_TOP = Path(__file__).parent.parent
_IMPORT = re.compile(rb"^from (vied[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


class Kernel:
    """A compiled function, built in two ways when needed: for Python to call, and for compiled code.

    Most are only ever called by compiled code, and leaving out their entry from Python saves a third of the
    time that compiling takes.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        functools.update_wrapper(self, function)
        self.py_func = function
        folder = _cache_folder(function.__module__)
        self.entry = _jit(function, folder)
        self.callee = _jit(function, folder and f"{folder}/callees", no_cpython_wrapper=True)

    @property
    def _numba_type_(self) -> Any:
        return numba.typeof(self.callee)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.entry(*arguments, **keywords)


def compiled(function: F) -> F:
    return cast(F, Kernel(function))


def _jit(function: Callable[..., Any], folder: str | None, **options: bool) -> Any:
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = folder or ""
    try:
        options |= {"cache": folder is not None, "nogil": True, "no_cfunc_wrapper": True}
        return numba.njit(function, error_model="numpy", **options)
    finally:
        numba.config.CACHE_DIR = users_folder


def is_cached(function: Callable[..., Any]) -> bool:
    """Whether a first call will load the function rather than compile it."""
    folder = _cache_folder(function.__module__)
    return folder is not None and any(Path(folder).glob(f"*/*.{function.__name__}-*.nbc"))


@functools.cache
def _cache_folder(module: str) -> str | None:
    if _source(module) is None:
        return None
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__} {numba.config.BOUNDSCHECK}".encode())
    for name in sorted(_with_imports(module, set())):
        digest.update(_source(name) or b"")
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache")
    root = Path(os.environ.get("VIED_CACHE_DIR") or user_cache / "vied")
    try:
        folder = root.expanduser() / f"{module}-{digest.hexdigest()[:16]}"
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return str(folder) if os.access(folder, os.W_OK) else None


def _with_imports(module: str, found: set[str]) -> set[str]:
    source = None if module in found else _source(module)
    if source is not None:
        found.add(module)
        if b"iter_modules(__path__)" in source:  # a package that imports all its modules
            for file in _TOP.joinpath(*module.split(".")).glob("*.py"):
                _with_imports(f"{module}.{file.stem}", found)
        for parent, names in _IMPORT.findall(source):
            _with_imports(parent.decode(), found)
            for name in re.findall(rb"\w+", names):
                _with_imports(f"{parent.decode()}.{name.decode()}", found)
    return found


@functools.cache
def _source(module: str) -> bytes | None:
    path = _TOP.joinpath(*module.split("."))
    for file in (path.with_suffix(".py"), path / "__init__.py"):
        if file.is_file():
            return file.read_bytes()
    return None
