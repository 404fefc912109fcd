"""The one way in which the model's functions are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> str:
    # Numba checks only a function's own file, and would keep stale copies of those that it calls.
    package = Path(__file__).parent
    sources = b"".join(path.read_bytes() for path in sorted(package.glob("*.py")))
    root = Path(numba.config.CACHE_DIR or package / "__pycache__")
    return str(root / f"emograph-{hashlib.sha256(sources).hexdigest()[:16]}")


_CACHE_FOLDER = _cache_folder()


def compiled(function: Function) -> Function:
    """Compile on first use and cache on disk. The function may not create arrays.

    Without Numba's runtime no array is reference-counted, which would cost more than the rules do.
    There is no fast-math, so that results are the same on every processor.
    """
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE_FOLDER
    try:
        options = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
        return cast(Function, numba.njit(cache=True, **options)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def inner(function: Function) -> Function:
    """As `compiled`, for a function that only compiled code calls. Its caller's cache holds it.

    It is compiled again for each mix of argument types, and each bare constant is a type. Hence the
    casts where it is called.
    """
    options = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **options)(function)
    )
