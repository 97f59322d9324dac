"""The constraint matrix as plain arrays, so that no solve has to import SciPy."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from adaptive_lp.core import scans
from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.core.validation import frozen, index_vector, matrix_shape, real_array, real_vector
from adaptive_lp.errors import ProblemError
from adaptive_lp.linalg import kernels

if TYPE_CHECKING:
    import scipy.sparse


@dataclass(frozen=True, eq=False, init=False)
class SparseMatrix:
    """A read-only sparse matrix in compressed columns, which needs no SciPy.

    Column j has the row indices `indices[p]` and the values `values[p]`, for p from `starts[j]` up
    to `starts[j + 1]`. Its indices are sorted, and no value is zero. The `from_*` constructors take
    entries in any order, and add up repeated ones.
    """

    shape: tuple[int, int]
    starts: Ints
    indices: Ints
    values: Floats

    def __init__(self, data: Any) -> None:
        """Converts a two-dimensional array, a data frame, or any SciPy sparse matrix."""
        self.__dict__.update(as_matrix(data).__dict__)

    @classmethod
    def from_columns(
        cls, starts: ArrayLike, indices: ArrayLike, values: ArrayLike, shape: tuple[int, int]
    ) -> "SparseMatrix":
        """Builds a matrix from compressed columns: SciPy's CSC `indptr`, `indices` and `data`."""
        rows, cols = matrix_shape(shape)
        parts = _checked_lines(starts, indices, values, cols, rows, "row")
        return _canonical((rows, cols), *parts)

    @classmethod
    def from_rows(
        cls, starts: ArrayLike, indices: ArrayLike, values: ArrayLike, shape: tuple[int, int]
    ) -> "SparseMatrix":
        """Builds a matrix from compressed rows: SciPy's CSR `indptr`, `indices` and `data`."""
        rows, cols = matrix_shape(shape)
        parts = _checked_lines(starts, indices, values, rows, cols, "column")
        return _canonical((rows, cols), *kernels.transpose(*parts, cols))

    @classmethod
    def from_entries(
        cls, rows: ArrayLike, cols: ArrayLike, values: ArrayLike, shape: tuple[int, int]
    ) -> "SparseMatrix":
        """Builds a matrix with the value `values[k]` in row `rows[k]` and column `cols[k]`."""
        height, width = matrix_shape(shape)
        row = index_vector(rows, "A's row indices", height)
        col = index_vector(cols, "A's column indices", width)
        value = real_vector(values, "A's values", len(row), "row index")
        if len(col) != len(row):
            raise ProblemError(f"A has {len(row)} row indices but {len(col)} column indices")
        order = np.argsort(col, kind="stable")
        return _canonical((height, width), _starts(col, width), row[order], value[order])

    @property
    def nnz(self) -> int:
        """The number of nonzeros."""
        return len(self.values)

    def entries(self) -> tuple[Ints, Ints, Floats]:
        """Returns three arrays: the row, the column and the value of each nonzero."""
        cols = np.repeat(np.arange(self.shape[1], dtype=np.int32), np.diff(self.starts))
        return self.indices, cols, self.values

    def dot(self, x: ArrayLike) -> Floats:
        """Returns Ax, for one value in `x` for each column."""
        product = np.zeros(self.shape[0])
        weights = real_vector(x, "x", self.shape[1], "column")
        kernels.combine_lines(self.starts, self.indices, self.values, weights, product)
        return product

    def transpose_dot(self, u: ArrayLike) -> Floats:
        """Returns Aᵀu, for one value in `u` for each row."""
        product = np.empty(self.shape[1])
        weights = real_vector(u, "u", self.shape[0], "row")
        kernels.dot_lines(self.starts, self.indices, self.values, weights, product)
        return product

    def to_scipy(self) -> "scipy.sparse.csc_array[np.float64]":
        """Returns a copy as a SciPy `csc_array`."""
        import scipy.sparse

        parts = (self.values, self.indices, self.starts)
        return scipy.sparse.csc_array(parts, shape=self.shape, copy=True)

    def __reduce__(self) -> tuple[Any, ...]:
        return SparseMatrix.from_columns, (self.starts, self.indices, self.values, self.shape)

    def __repr__(self) -> str:
        return f"<SparseMatrix: {self.shape[0]} × {self.shape[1]}, {self.nnz} nonzeros>"


def trusted_matrix(
    shape: tuple[int, int], starts: Ints, indices: Ints, values: Floats
) -> SparseMatrix:
    """Wraps arrays that our own code built in canonical form, with no check and no copy."""
    matrix = object.__new__(SparseMatrix)
    stored = matrix.__dict__
    stored["shape"], stored["starts"] = shape, frozen(starts)
    stored["indices"], stored["values"] = frozen(indices), frozen(values)
    return matrix


def as_matrix(data: Any) -> SparseMatrix:
    if isinstance(data, SparseMatrix):
        return data
    if hasattr(data, "tocoo"):
        return _from_scipy(data)
    dense = real_array(data, "A", copy=False)
    shape = matrix_shape(dense.shape)
    starts, indices, values = kernels.compress_dense(dense)
    return trusted_matrix(shape, starts, indices, values)


def submatrix(matrix: SparseMatrix, rows: Ints | None, cols: Ints | None) -> SparseMatrix:
    """Returns these rows and columns, in this order. Each is distinct, and None stands for all."""
    if cols is not None:
        lengths = np.diff(matrix.starts)[cols]
        starts = np.zeros(len(cols) + 1, np.int32)
        starts[1:] = np.cumsum(lengths)
        places = np.repeat(matrix.starts[cols] - starts[:-1], lengths) + np.arange(starts[-1])
        shape = matrix.shape[0], len(cols)
        matrix = trusted_matrix(shape, starts, matrix.indices[places], matrix.values[places])
    if rows is None:
        return matrix
    new_row = np.full(matrix.shape[0], -1, np.int32)
    new_row[rows] = np.arange(len(rows))
    row, col, value = matrix.entries()
    kept, width = new_row[row] >= 0, matrix.shape[1]
    return _canonical(
        (len(rows), width), _starts(col[kept], width), new_row[row[kept]], value[kept]
    )


def stacked(matrix: SparseMatrix, block: SparseMatrix, is_below: bool) -> SparseMatrix:
    """Returns the matrix with `block` below it, or else to its right."""
    top, left = (matrix.shape[0], 0) if is_below else (0, matrix.shape[1])
    (row, col, value), (new_row, new_col, new_value) = matrix.entries(), block.entries()
    return SparseMatrix.from_entries(
        np.r_[row, new_row + top],
        np.r_[col, new_col + left],
        np.r_[value, new_value],
        (top + block.shape[0], left + block.shape[1]),
    )


def _from_scipy(data: Any) -> SparseMatrix:
    shape = matrix_shape(data.shape)
    if data.format in ("csc", "csr"):
        build = SparseMatrix.from_columns if data.format == "csc" else SparseMatrix.from_rows
        used = data.indptr[-1]
        return build(data.indptr, data.indices[:used], data.data[:used], shape)
    entries = data.tocoo()
    return SparseMatrix.from_entries(entries.row, entries.col, entries.data, shape)


def _checked_lines(
    starts: ArrayLike, indices: ArrayLike, values: ArrayLike, lines: int, width: int, kind: str
) -> kernels.Compressed:
    start = index_vector(starts, "A's starts")
    index = index_vector(indices, f"A's {kind} indices", width)
    value = real_vector(values, "A's values", len(index), "index")
    spans_entries = len(start) == lines + 1 and start[0] == 0 and start[-1] == len(index)
    if not spans_entries or not scans.is_sorted(start):
        raise ProblemError(f"A's starts must be {lines + 1} numbers rising from 0 to {len(index)}")
    return start, index, value


def _starts(cols: Ints, width: int) -> Ints:
    starts = np.zeros(width + 1, np.int32)
    starts[1:] = np.cumsum(np.bincount(cols, minlength=width))
    return starts


def _canonical(shape: tuple[int, int], starts: Ints, indices: Ints, values: Floats) -> SparseMatrix:
    if kernels.is_canonical(starts, indices, values):
        return trusted_matrix(shape, starts, indices, values)
    by_rows = kernels.transpose(starts, indices, values, shape[0])
    rows, cols, values = trusted_matrix(shape, *kernels.transpose(*by_rows, shape[1])).entries()
    first = np.flatnonzero(np.r_[True, (rows[1:] != rows[:-1]) | (cols[1:] != cols[:-1])])
    with np.errstate(invalid="ignore", over="ignore"):  # Problem names what is not finite
        sums = np.add.reduceat(values, first)
    kept = first[sums != 0.0]
    return trusted_matrix(shape, _starts(cols[kept], shape[1]), rows[kept], sums[sums != 0.0])
