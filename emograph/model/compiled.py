"""The one way in which the model's functions are compiled."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# `_nrt` is not a public option, so pyproject.toml bounds Numba's version from above.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


@cache
def _cache_folder(package: Path) -> str:
    # Numba checks only a function's own file, and would keep stale copies of those that it calls.
    paths = {*package.glob("*.py"), *Path(__file__).parent.glob("*.py")}
    sources = b"".join(path.read_bytes() for path in sorted(paths))
    root = Path(numba.config.CACHE_DIR or package / "__pycache__")
    return str(root / f"emograph-{hashlib.sha256(sources).hexdigest()[:16]}")


def compiled(function: Function) -> Function:
    """Compile on first use and cache on disk. The function may not create arrays.

    Without Numba's runtime no array is reference-counted, which would cost more than the rules do.
    There is no fast-math, so that results are the same on every processor.
    """
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def inner(function: Function) -> Function:
    """As `compiled`, for a function that only compiled code calls. Its caller's cache holds it.

    It is compiled again for each mix of argument types, and each bare constant is a type. Hence the
    casts where it is called.
    """
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )


def subroutine(function: Function) -> Function:
    """As `inner`, but not copied into its caller, where its loops would run out of registers."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def _count_trailing_zeros(_: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return bits(bits), generate


trailing_zeros: Callable[[Any], Any] = intrinsic(_count_trailing_zeros)
