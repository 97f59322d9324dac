"""Loops over a whole compressed matrix."""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.native import Floats, Ints

Compressed = tuple[Ints, Ints, Floats]


def transpose(starts: Ints, indices: Ints, values: Floats, width: int) -> Compressed:
    """The same matrix compressed along its other axis, of length `width`, with sorted indices."""
    owner: list[Any] = []
    lines = len(starts) - 1
    start, index = native.ints(owner, starts), native.ints(owner, indices)
    value = native.floats(owner, values)
    new_starts = np.zeros(width + 2, np.int32)
    new_indices, new_values = np.empty(len(indices), np.int32), np.empty(len(indices))
    cursor, new_index = native.ints(owner, new_starts), native.ints(owner, new_indices)
    new_value = native.floats(owner, new_values)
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
    """The nonzeros of a C-ordered two-dimensional array, by columns."""
    owner: list[Any] = []
    rows, cols = len(dense), len(dense.T)
    entry, count = native.floats(owner, dense.ravel()), 0
    for p in range(rows * cols):
        count += native.one_if(entry[p] != 0.0)
    starts = np.zeros(cols + 1, np.int32)
    indices, values = np.empty(count, np.int32), np.empty(count)
    start, index = native.ints(owner, starts), native.ints(owner, indices)
    value = native.floats(owner, values)
    p = 0
    for j in range(cols):
        for i in range(rows):
            if entry[i * cols + j] != 0.0:
                index[p] = i
                value[p] = entry[i * cols + j]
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
