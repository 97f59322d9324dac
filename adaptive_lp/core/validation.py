"""Turns whatever callers pass into checked, contiguous arrays that we own."""

from collections.abc import Sequence
from operator import index
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from adaptive_lp.core import native, scans
from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.errors import ProblemError

ArrayT = TypeVar("ArrayT", bound=NDArray[Any])
Names = Sequence[str] | None

# Modelling tools and other solvers write infinity as 1e20 or 1e30.
INFINITE_BOUND = 1e20
# Indices are 32-bit, and the engine needs some room above the largest.
LARGEST_SIZE = 2**30
_ARRAY, _FLOAT, _INT = np.ndarray, np.dtype(np.float64), np.dtype(np.int32)
_zeros, _FLAG = np.zeros, np.dtype(np.bool_)


def frozen(array: ArrayT) -> ArrayT:
    native.freeze(array)
    return array


def describe(kind: str, place: int, names: Names) -> str:
    """Names a row or a column for a message: `row 3`, or `row 3 ('demand')`."""
    return f"{kind} {place}" if names is None else f"{kind} {place} ({names[place]!r})"


def real_array(data: Any, name: str, copy: bool = True) -> Floats:
    """Returns a new C-ordered array of floats. Without `copy`, it may be `data` in any order."""
    if type(data) is _ARRAY and data.dtype is _FLOAT:
        return data.copy() if copy else data
    try:
        if isinstance(data, np.ma.MaskedArray):
            data = np.ma.filled(data.astype(np.float64), np.nan)
        array = np.asarray(data)
        if array.dtype.kind not in "fiubO":
            raise TypeError(f"found data of type {array.dtype}")
        return array.astype(np.float64, order="C", copy=copy)
    except (TypeError, ValueError, OverflowError) as error:
        raise ProblemError(f"{name} must be an array of real numbers: {error}") from None


def real_vector(data: Any, name: str, length: int, kind: str) -> Floats:
    """Returns a new vector with one float for each row or column. A scalar stands for all."""
    if type(data) is float:
        return scans.filled(length, data)
    if native.is_float_array(data, length):
        return scans.copied(data)
    vector = real_array(data, name)
    if vector.ndim == 0:
        return scans.filled(length, float(vector))
    if vector.shape != (length,):
        raise ProblemError(
            f"{name} must have one entry for each {kind}, {length} in all, "
            f"but its shape is {vector.shape}"
        )
    return vector


def cost_vector(data: Any, length: int, names: Names) -> Floats:
    cost = real_vector(data, "c", length, "column")
    if not scans.is_below(cost, native.INF):
        j = int(np.isfinite(cost).argmin())
        raise ProblemError(f"c must be finite, but is {cost[j]} in {describe('column', j, names)}")
    return frozen(cost)


def bound_vector(data: Any, name: str, length: int, kind: str, names: Names) -> Floats:
    bound = real_vector(data, name, length, kind)
    if (missing := scans.saturate(bound, INFINITE_BOUND)) >= 0:
        place = describe(kind, missing, names)
        raise ProblemError(f"{name} is NaN in {place}; use -inf or inf for no bound")
    return frozen(bound)


def flag_vector(data: Any, name: str, length: int, names: Names) -> NDArray[np.bool_]:
    """Returns one read-only flag for each column. Refuses a list of indices, the usual mistake."""
    if data is False:
        return frozen(_zeros(length, _FLAG))
    numbers = real_vector(data, name, length, "column")
    flags: NDArray[np.bool_] = numbers == 1.0
    if (numbers != flags).any():
        j = int((numbers != flags).argmax())
        place = describe("column", j, names)
        raise ProblemError(f"{name} must be True or False, but is {numbers[j]:g} in {place}")
    return frozen(flags)


def index_vector(data: Any, name: str, end: int = LARGEST_SIZE) -> Ints:
    """Returns a checked vector of indices, each at least 0 and below `end`."""
    try:
        array = np.asarray(sorted(data) if isinstance(data, set | frozenset) else data)
    except (TypeError, ValueError) as error:
        raise ProblemError(f"{name} must be a list of indices: {error}") from None
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ProblemError(f"{name} must be a one-dimensional list of integers")
    indices = array.astype(_INT)
    if array.dtype is _INT:
        is_outside = scans.first_outside(indices, end) >= 0
    else:  # the conversion may have cut off high bits
        is_outside = array.size > 0 and (array.min() < 0 or array.max() >= end)
    if is_outside:
        k = int(((array < 0) | (array >= end)).argmax())
        raise ProblemError(f"{name}[{k}] is {array[k]}, outside the range 0 to {end - 1}")
    return indices


def matrix_shape(shape: Any) -> tuple[int, int]:
    try:
        height, width = shape
        rows, cols = index(height), index(width)
    except (TypeError, ValueError):
        raise ProblemError(f"A must have two dimensions, but its shape is {shape}") from None
    if min(rows, cols) < 0 or rows + cols >= LARGEST_SIZE:
        raise ProblemError(f"A's shape {shape} must add up to between 0 and {LARGEST_SIZE - 1}")
    return rows, cols
