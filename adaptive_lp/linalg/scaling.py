"""Row and column factors that bring a matrix's entries near one.

Passes of geometric scaling shrink the spread of the entries, and a last pass gives each column a
largest entry near one. The factors are powers of two, so scaling rounds nothing.
"""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.native import Floats, Ints

MOST_PASSES = 20
EVEN_SPREAD = 25.0  # entries within this ratio of each other and of one are left as they are
WIDE_SPREAD = 1e11
OUTLIER = 1e-5  # of the largest in both its row and its column
LARGEST_EXPONENT = 100.0


def nearest_power_of_two(size: float) -> float:
    if 1e-30 < size < 1e30:  # the exponent of size · √2 is the answer, unless that is a close call
        power = native.exponent(1.41421356 * size)
        if power == native.exponent(1.41421357 * size):
            return native.power_of_two(power)
    exponent = min(max(native.log2(size), -LARGEST_EXPONENT), LARGEST_EXPONENT)
    return native.exp2(native.floor(exponent + 0.5))


def largest_in_lines(
    starts: Ints, indices: Ints, sizes: Floats, rows: int
) -> tuple[Ints, Floats, Floats]:
    """Returns each entry's column, and the largest size in each row and in each column."""
    lengths = np.diff(starts)
    cols = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
    in_row, in_col = np.zeros(rows), np.zeros(len(lengths))
    np.maximum.at(in_row, indices, sizes)
    np.maximum.at(in_col, cols, sizes)
    return cols, in_row, in_col


def without_outliers(starts: Ints, indices: Ints, values: Floats, rows: int) -> Floats:
    """Returns the entries' sizes, after raising any that is tiny in its row and its column

    No scaling brings such an entry near one, and the attempt would unbalance all the others.
    """
    sizes = np.abs(values)
    cols, in_row, in_col = largest_in_lines(starts, indices, sizes, rows)
    usual = np.minimum(in_row[indices], in_col[cols])
    return np.where(sizes < OUTLIER * usual, usual, sizes)


def find_factors(
    starts: Ints, indices: Ints, values: Floats, row_factors: Floats, col_factors: Floats
) -> None:
    """Changes factors r and s, given as ones, so that r[i] · A[i, j] · s[j] is well scaled."""
    owner: list[Any] = []
    rows, cols = len(row_factors), len(col_factors)
    start, index = native.ints(owner, starts), native.ints(owner, indices)
    value = native.floats(owner, values)
    least, most = 1.0, 1.0
    for p in range(start[cols]):
        least = min(least, abs(value[p]))
        most = max(most, abs(value[p]))
    if most <= EVEN_SPREAD * least:
        return
    row, col = native.floats(owner, row_factors), native.floats(owner, col_factors)
    row_least, row_most = native.new_floats(owner, rows), native.new_floats(owner, rows)
    if most > WIDE_SPREAD * least:
        value = native.floats(owner, without_outliers(starts, indices, values, rows))
    previous_spread = native.INF
    for _ in range(MOST_PASSES):
        for i in range(rows):
            row_least[i] = native.INF
            row_most[i] = 0.0
        for j in range(cols):
            for p in range(start[j], start[j + 1]):
                size = abs(value[p]) * col[j]
                row_least[index[p]] = min(row_least[index[p]], size)
                row_most[index[p]] = max(row_most[index[p]], size)
        for i in range(rows):
            if row_most[i] > 0.0:
                row[i] = 1.0 / max(native.sqrt(row_least[i]) * native.sqrt(row_most[i]), 1e-100)
        spread = 0.0
        for j in range(cols):
            least, most = native.INF, 1e-100
            for p in range(start[j], start[j + 1]):
                size = max(abs(value[p]) * row[index[p]], 1e-100)
                least = min(least, size)
                most = max(most, size)
            if least <= most:
                middle = native.sqrt(least * most)
                col[j] = 1.0 / middle
                spread += most / middle
        if spread > 0.9 * previous_spread:
            break
        previous_spread = spread
    for i in range(rows):
        row[i] = nearest_power_of_two(row[i])
    for j in range(cols):
        most = 0.0
        for p in range(start[j], start[j + 1]):
            most = max(most, abs(value[p]) * row[index[p]])
        col[j] = nearest_power_of_two(1.0 / most) if most > 0.0 else 1.0
