"""How kernels are compiled, and the array types that they take."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
SmallInts = NDArray[np.int32]
Floats = NDArray[np.float64]
SmallFloats = NDArray[np.float32]
Flags = NDArray[np.bool_]
Tour = tuple[int, ...]

Function = TypeVar("Function", bound=Callable[..., Any])

# A value, not a literal: numba would compile a kernel once more for each literal that is passed to it.
ZERO: int = cast(int, np.int64(0))
NONE: int = cast(int, np.int64(-1))

# Without numba's runtime there is no reference counting, which would cost more than the work itself when
# tuples of arrays are passed around, and compiling takes half as long.
_OPTIONS = {"cache": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def _cache_folder() -> str:
    """numba sees a change only in a kernel's own file, so the files that others call into name the folder."""
    here = Path(__file__).parent
    shared = b"".join((here / f"{name}.py").read_bytes() for name in ("kernel", "timing", "problem", "fleet"))
    return str(Path(numba.config.CACHE_DIR or here / "__pycache__", f"kernels-{zlib.crc32(shared):08x}"))


_CACHE_FOLDER = _cache_folder()


def _compiled(function: Function, **options: object) -> Function:
    # If the folder cannot be written, numba falls back on the user's own cache.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE_FOLDER
    try:
        return cast(Function, numba.njit(**_OPTIONS, **options)(function))
    finally:
        numba.config.CACHE_DIR = usual


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing: its buffers come from the caller."""
    return _compiled(function)


def vector_kernel(function: Function) -> Function:
    """A kernel that meets no NaN, which lets the compiler take maxima eight at a time."""
    return _compiled(function, fastmath={"nnan", "nsz"})
