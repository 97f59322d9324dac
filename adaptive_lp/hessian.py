"""Checks the matrix Q of a quadratic objective, and makes it exactly symmetric."""

import math
from typing import Any

import numpy as np

from adaptive_lp.core import scans
from adaptive_lp.core.validation import Names, describe
from adaptive_lp.errors import ProblemError
from adaptive_lp.linalg import kernels
from adaptive_lp.matrix import SparseMatrix, as_matrix

# Mirrored entries may differ by this share of their size, or of the diagonal entries beside them.
# A product such as B F Bᵀ, or an inverse, leaves as much.
ASYMMETRY = 1e-9


def checked_hessian(given: Any, cols: int, names: Names) -> SparseMatrix | None:
    """Returns Q as a symmetric matrix, or None if it has no nonzero."""
    try:
        matrix = as_matrix(given)
    except ProblemError as error:
        raise ProblemError("Q" + str(error).removeprefix("A")) from None
    if matrix.shape != (cols, cols):
        raise ProblemError(
            f"Q must have a row and a column for each variable, so the shape {(cols, cols)}, "
            f"not {matrix.shape}"
        )
    if not matrix.nnz:
        return None
    if not scans.is_below(matrix.values, math.inf):
        i, j, value = (part[np.isfinite(matrix.values).argmin()] for part in matrix.entries())
        raise ProblemError(f"Q must be finite, but is {value} for {_pair(i, j, names)}")
    parts = matrix.starts, matrix.indices, matrix.values
    starts, indices, values = kernels.transpose(*parts, cols)
    if (starts == parts[0]).all() and (indices == parts[1]).all() and (values == parts[2]).all():
        return matrix
    _refuse_asymmetry(matrix, names)
    row, col, value = matrix.entries()
    mean = SparseMatrix.from_entries(
        np.r_[row, col], np.r_[col, row], np.tile(0.5 * value, 2), matrix.shape
    )
    return mean if mean.nnz else None


def _refuse_asymmetry(matrix: SparseMatrix, names: Names) -> None:
    row, col, value = matrix.entries()
    roots = np.zeros(matrix.shape[0])
    roots[col[row == col]] = np.sqrt(np.abs(value[row == col]))
    keys, mirrored = (
        col.astype(np.int64) * len(roots) + row,
        row.astype(np.int64) * len(roots) + col,
    )
    places = np.minimum(np.searchsorted(keys, mirrored), len(keys) - 1)
    mirror = np.where(keys[places] == mirrored, value[places], 0.0)
    sizes = np.maximum(np.abs(value), roots[row] * roots[col])
    is_wrong = np.abs(value - mirror) > ASYMMETRY * sizes
    if not is_wrong.any():
        return
    p = is_wrong.argmax()
    advice = "(Q + Q.T) / 2 is symmetric and gives the same xᵀQx"
    if (row <= col).all() or (row >= col).all():
        advice = "It is a triangle: if that stands for a symmetric matrix, give both halves"
    raise ProblemError(
        f"Q must be symmetric, but for {_pair(row[p], col[p], names)} it is {value[p]} one way "
        f"and {mirror[p]} the other. {advice}"
    )


def _pair(i: int, j: int, names: Names) -> str:
    first = describe("column", i, names)
    return first if i == j else f"{first} and {describe('column', j, names)}"
