"""How the solver's kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels work in arrays that their callers own. Without reference counting, passing arrays and slices costs nothing.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "nsz"}}


def _cache_folder() -> Path:
    """A folder outside the installation, which may be read-only, named after all that the kernels are built from.

    Numba alone would keep a kernel whose own file is unchanged, although a rule that it inlines has changed.
    """
    sources = [path for path in sorted(Path(__file__).parent.rglob("*.py")) if _shapes_kernels(path)]
    stamps = [(str(path), path.stat().st_mtime_ns, path.stat().st_size) for path in sources]
    name = hashlib.sha256(repr((stamps, sys.version, numba.__version__)).encode()).hexdigest()[:16]
    folder = Path(os.environ.get("MRP_CACHE_DIR") or platformdirs.user_cache_dir("mrp-recovery", False)) / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="mrp-kernels-"))
    return folder


def _shapes_kernels(path: Path) -> bool:
    source = path.read_bytes()
    return path.name in ("compiled.py", "network.py", "rotations.py") or b"\n@kernel" in source or b"\n@step" in source


CACHE_FOLDER = _cache_folder()


def kernel(function: Function) -> Function:
    """A cached entry point from Python. It runs without the GIL and cannot allocate."""
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(CACHE_FOLDER)
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = usual


def step(function: Function) -> Function:
    """A part of a kernel, inlined into its callers."""
    inlined = numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)
    return cast(Function, inlined(function))
