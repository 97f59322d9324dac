"""Loops over a whole compressed matrix."""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.core.native import Floats, Ints

Compressed = tuple[Ints, Ints, Floats]


def transpose(starts: Ints, indices: Ints, values: Floats, width: int) -> Compressed:
    """The same matrix compressed along its other axis, of length `width`, with sorted indices."""
    owner: list[Any] = []
    lines = len(starts) - 1
    start, index = native.ints(owner, starts), native.ints(owner, indices)
    value = native.floats(owner, values)
    new_starts = native.zero_int_array(width + 2)
    new_indices, new_values = native.int_array(len(indices)), native.float_array(len(indices))
    cursor, new_index = native.ints(owner, new_starts), native.ints(owner, new_indices)
    new_value = native.floats(owner, new_values)
    thread = native.release_gil()
    for p in range(start[lines]):
        cursor[index[p] + 2] += 1
    for i in range(width):
        cursor[i + 2] += cursor[i + 1]
    for j in range(lines):
        for p in range(start[j], start[j + 1]):
            q = cursor[index[p] + 1]
            cursor[index[p] + 1] = q + 1
            new_index[q] = j
            new_value[q] = value[p]
    native.acquire_gil(thread)
    return new_starts[: width + 1], new_indices, new_values


def is_canonical(starts: Ints, indices: Ints, values: Floats) -> bool:
    """Whether the indices of each line strictly rise, and no value is zero."""
    owner: list[Any] = []
    start, index = native.ints(owner, starts), native.ints(owner, indices)
    value = native.floats(owner, values)
    for j in range(len(starts) - 1):
        previous = -1
        for p in range(start[j], start[j + 1]):
            if index[p] <= previous or value[p] == 0.0:
                return False
            previous = index[p]
    return True


def compress_dense(dense: Floats) -> Compressed:
    """The nonzeros of a two-dimensional array, by columns."""
    owner: list[Any] = []
    rows, cols = dense.shape
    is_by_cols = dense.flags.f_contiguous
    down, across = 1 if is_by_cols else cols, rows if is_by_cols else 1
    entry, count = native.floats(owner, (dense.T if is_by_cols else dense).ravel()), 0
    for p in range(rows * cols):
        count += native.one_if(entry[p] != 0.0)
    starts = native.zero_int_array(cols + 1)
    indices, values = native.int_array(count), native.float_array(count)
    start, index = native.ints(owner, starts), native.ints(owner, indices)
    value = native.floats(owner, values)
    p = 0
    for j in range(cols):
        for i in range(rows):
            if entry[i * down + j * across] != 0.0:
                index[p] = i
                value[p] = entry[i * down + j * across]
                p += 1
        start[j + 1] = p
    return starts, indices, values


def combine_lines(
    starts: Ints, indices: Ints, values: Floats, weights: Floats, out: Floats
) -> None:
    """Adds to `out` the sum of the lines, each times its weight: Ax, for compressed columns."""
    owner: list[Any] = []
    start, index = native.ints(owner, starts), native.ints(owner, indices)
    value, weight = native.floats(owner, values), native.floats(owner, weights)
    total = native.floats(owner, out)
    for j in range(len(starts) - 1):
        factor = weight[j]
        if factor != 0.0:
            for p in range(start[j], start[j + 1]):
                total[index[p]] += factor * value[p]


def dot_lines(starts: Ints, indices: Ints, values: Floats, weights: Floats, out: Floats) -> None:
    """Sets `out` to each line's product with `weights`: Aᵀu, for compressed columns."""
    owner: list[Any] = []
    start, index = native.ints(owner, starts), native.ints(owner, indices)
    value, weight = native.floats(owner, values), native.floats(owner, weights)
    product = native.floats(owner, out)
    for j in range(len(starts) - 1):
        total = 0.0
        for p in range(start[j], start[j + 1]):
            total += weight[index[p]] * value[p]
        product[j] = total
