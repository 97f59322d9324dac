"""The interval form of a linear program, validated once."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from adaptive_lp.core.native import Floats
from adaptive_lp.core.validation import bound_vector, cost_vector, describe, real_array
from adaptive_lp.errors import ProblemError
from adaptive_lp.matrix import SparseMatrix, as_matrix

if TYPE_CHECKING:
    import scipy.sparse

_BOUNDS = ("row_lower", "row_upper", "col_lower", "col_upper")
_ARGUMENTS = frozenset(("c", "A", "sense", "offset", "row_names", "col_names", *_BOUNDS))


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """Minimise or maximise `cᵀx + offset` with `row_lower ≤ Ax ≤ row_upper` and
    `col_lower ≤ x ≤ col_upper`.

    `A` is dense, a SciPy sparse matrix or a `SparseMatrix`. A scalar stands for a whole vector. A
    bound of size 1e20 or more is infinite. The problem keeps read-only copies of its data and never
    changes: `replace` makes a changed one.
    """

    c: Floats
    matrix: SparseMatrix
    sense: Literal["min", "max"]
    row_lower: Floats
    row_upper: Floats
    col_lower: Floats
    col_upper: Floats
    offset: float
    row_names: list[str] | None
    col_names: list[str] | None

    def __init__(
        self,
        c: ArrayLike,
        A: Any,
        sense: Literal["min", "max"],
        row_lower: ArrayLike = -math.inf,
        row_upper: ArrayLike = math.inf,
        col_lower: ArrayLike = 0.0,
        col_upper: ArrayLike = math.inf,
        offset: float = 0.0,
        row_names: Iterable[str] | None = None,
        col_names: Iterable[str] | None = None,
    ) -> None:
        if A is None or (isinstance(A, list | tuple) and not A):
            A = np.zeros((0, real_array(c, "c").size))
        self._store(
            {
                "c": c,
                "A": A,
                "sense": sense,
                "row_lower": row_lower,
                "row_upper": row_upper,
                "col_lower": col_lower,
                "col_upper": col_upper,
                "offset": offset,
                "row_names": row_names,
                "col_names": col_names,
            }
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.matrix.shape

    @cached_property
    def A(self) -> "scipy.sparse.csc_array[np.float64]":
        """A SciPy copy of `matrix`, built when first asked for."""
        return self.matrix.to_scipy()

    def replace(self, **changes: Any) -> "Problem":
        """A problem of the same shape, with the given constructor arguments changed."""
        if not _ARGUMENTS.issuperset(changes):
            raise ProblemError(
                f"a problem has no {min(changes.keys() - _ARGUMENTS)!r}; "
                f"it has {', '.join(sorted(_ARGUMENTS))}"
            )
        if "A" in changes:
            changes["A"] = as_matrix(changes["A"])
            if changes["A"].shape != self.shape:
                raise ProblemError(f"A must keep the shape {self.shape}, not {changes['A'].shape}")
        changed = object.__new__(Problem)
        changed.__dict__.update(self.__dict__)
        changed.__dict__.pop("A", None)
        changed._store(changes)
        return changed

    def _store(self, given: dict[str, Any]) -> None:
        fields = self.__dict__
        if "A" in given:
            fields["matrix"] = as_matrix(given["A"])
        rows, cols = self.matrix.shape
        if "row_names" in given:
            fields["row_names"] = _checked_names(given["row_names"], "row_names", rows)
        if "col_names" in given:
            fields["col_names"] = _checked_names(given["col_names"], "col_names", cols)
        if "A" in given:
            self._check_coefficients()
        if "c" in given:
            fields["c"] = cost_vector(given["c"], cols, self.col_names)
        for name in _BOUNDS[:2]:
            if name in given:
                fields[name] = bound_vector(given[name], name, rows, "row", self.row_names)
        for name in _BOUNDS[2:]:
            if name in given:
                fields[name] = bound_vector(given[name], name, cols, "column", self.col_names)
        if "sense" in given:
            if not isinstance(given["sense"], str) or given["sense"] not in ("min", "max"):
                raise ProblemError(f"sense must be 'min' or 'max', not {given['sense']!r}")
            fields["sense"] = given["sense"]
        if "offset" in given:
            offset = real_array(given["offset"], "offset")
            if offset.ndim or not math.isfinite(offset):
                raise ProblemError(f"offset must be one finite number, not {given['offset']!r}")
            fields["offset"] = float(offset)

    def _check_coefficients(self) -> None:
        finite = np.isfinite(self.matrix.values)
        if not finite.all():
            row, col, value = (part[finite.argmin()] for part in self.matrix.entries())
            raise ProblemError(
                f"A must be finite, but is {value} in {describe('row', row, self.row_names)}, "
                f"{describe('column', col, self.col_names)}"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        bounds = (getattr(self, name) for name in _BOUNDS)
        names = (self.row_names, self.col_names)
        return Problem, (self.c, self.matrix, self.sense, *bounds, self.offset, *names)

    def __repr__(self) -> str:
        rows, cols = self.shape
        return f"<Problem: {self.sense}, {rows} rows, {cols} columns, {self.matrix.nnz} nonzeros>"


def _checked_names(names: Any, argument: str, length: int) -> list[str] | None:
    if names is None:
        return None
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise ProblemError(f"{argument} must be a list of names, not {names!r}")
    listed = list(map(str, names))
    if len(listed) != length:
        raise ProblemError(f"{argument} must hold {length} names, not {len(listed)}")
    return listed
