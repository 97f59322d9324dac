"""The interval form of a linear or mixed-integer program, validated once."""

import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from adaptive_lp.core import scans
from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.core.validation import (
    bound_vector,
    cost_vector,
    describe,
    flag_vector,
    frozen,
    index_vector,
    real_array,
    real_vector,
)
from adaptive_lp.errors import ProblemError
from adaptive_lp.matrix import SparseMatrix, as_matrix

if TYPE_CHECKING:
    import scipy.sparse

_BOUNDS = ("row_lower", "row_upper", "col_lower", "col_upper")
_ARGUMENTS = frozenset(("c", "A", "sense", "offset", "row_names", "col_names", *_BOUNDS))
_ARGUMENTS |= {"integer", "semicontinuous", "sos"}


@dataclass(frozen=True, eq=False, init=False)
class Sos:
    """A special ordered set: at most `kind` of its columns are not zero, and two are neighbours.

    The `weights` give the order of the columns, which is otherwise that of `cols`.
    """

    kind: Literal[1, 2]
    cols: Ints
    weights: Floats

    def __init__(self, kind: int, cols: ArrayLike, weights: ArrayLike | None = None) -> None:
        if isinstance(kind, bool) or not isinstance(kind, numbers.Real) or kind not in (1, 2):
            raise ProblemError(f"the kind of an Sos must be 1 or 2, not {kind!r}")
        members = index_vector(cols, "an Sos's cols")
        if len(set(members.tolist())) < len(members):
            raise ProblemError(f"an Sos holds column {np.bincount(members).argmax()} twice")
        given = np.arange(1.0, len(members) + 1) if weights is None else weights
        order = real_vector(given, "an Sos's weights", len(members), "column")
        if not np.isfinite(order).all():
            raise ProblemError("an Sos's weights must be finite")
        self.__dict__.update(kind=int(kind), cols=frozen(members), weights=frozen(order))

    def ordered_cols(self) -> Ints:
        """The columns by rising weight."""
        return self.cols[np.argsort(self.weights, kind="stable")]

    def __eq__(self, other: Any) -> bool:
        if not isinstance(other, Sos):
            return NotImplemented
        is_alike = self.kind == other.kind and np.array_equal(self.cols, other.cols)
        return is_alike and np.array_equal(self.weights, other.weights)

    def __reduce__(self) -> tuple[Any, ...]:
        return Sos, (self.kind, self.cols, self.weights)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """Minimise or maximise `cᵀx + offset` with `row_lower ≤ Ax ≤ row_upper` and
    `col_lower ≤ x ≤ col_upper`.

    `A` is dense, a SciPy sparse matrix or a `SparseMatrix`. A scalar stands for a whole vector. A
    bound of size 1e20 or more is infinite. The problem keeps read-only copies of its data and never
    changes: `replace` makes a changed one.

    A column marked in `integer` takes whole values. One marked in `semicontinuous` is zero or
    within its bounds. `sos` lists special ordered sets.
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
    integer: NDArray[np.bool_]
    semicontinuous: NDArray[np.bool_]
    sos: tuple[Sos, ...]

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
        integer: ArrayLike = False,
        semicontinuous: ArrayLike = False,
        sos: Iterable[Sos] = (),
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
                "integer": integer,
                "semicontinuous": semicontinuous,
                "sos": sos,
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

    @cached_property
    def is_discrete(self) -> bool:
        """Whether there is an integer column, a semi-continuous one or a special ordered set."""
        # Searching the bytes is ten times quicker than NumPy on a few flags, and each solve asks.
        return bool(self.sos) or 1 in self.integer.tobytes() or 1 in self.semicontinuous.tobytes()

    def relaxation(self) -> "Problem":
        """The LP with no integers or sets, in which a semi-continuous column may run to zero."""
        if not self.is_discrete:
            return self
        return self.replace(
            col_lower=np.where(
                self.semicontinuous, np.minimum(self.col_lower, 0.0), self.col_lower
            ),
            col_upper=np.where(
                self.semicontinuous, np.maximum(self.col_upper, 0.0), self.col_upper
            ),
            integer=False,
            semicontinuous=False,
            sos=(),
        )

    def fixed_at(self, x: ArrayLike) -> "Problem":
        """The LP that is left when every discrete choice is made as in the plan `x`."""
        plan = real_vector(x, "x", self.shape[1], "column")
        is_off = self.semicontinuous & (plan == 0.0)
        for members in self.sos:
            ordered = members.ordered_cols()
            used = np.flatnonzero(plan[ordered])
            first = max(min(used[0], len(ordered) - members.kind), 0) if len(used) else len(ordered)
            is_off[ordered[:first]] = is_off[ordered[first + members.kind :]] = True
        is_fixed, value = is_off | self.integer, np.where(is_off, 0.0, np.round(plan))
        return self.replace(
            col_lower=np.where(is_fixed, value, self.col_lower),
            col_upper=np.where(is_fixed, value, self.col_upper),
            integer=False,
            semicontinuous=False,
            sos=(),
        )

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
        for name in ("integer", "semicontinuous"):
            if name in given:
                fields[name] = flag_vector(given[name], name, cols, self.col_names)
                fields.pop("is_discrete", None)
        if "sos" in given:
            fields["sos"] = _checked_sets(given["sos"], cols)
            fields.pop("is_discrete", None)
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
        if not scans.is_below(self.matrix.values, math.inf):
            finite = np.isfinite(self.matrix.values)
            row, col, value = (part[finite.argmin()] for part in self.matrix.entries())
            raise ProblemError(
                f"A must be finite, but is {value} in {describe('row', row, self.row_names)}, "
                f"{describe('column', col, self.col_names)}"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        bounds = (getattr(self, name) for name in _BOUNDS)
        names = (self.row_names, self.col_names)
        kinds = (self.integer, self.semicontinuous, self.sos) if self.is_discrete else ()
        return Problem, (self.c, self.matrix, self.sense, *bounds, self.offset, *names, *kinds)

    def __repr__(self) -> str:
        rows, cols = self.shape
        whole = f" ({self.integer.sum()} integer)" if self.integer.any() else ""
        size = f"{rows} rows, {cols} columns{whole}, {self.matrix.nnz} nonzeros"
        return f"<Problem: {self.sense}, {size}>"


def _checked_names(names: Any, argument: str, length: int) -> list[str] | None:
    if names is None:
        return None
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise ProblemError(f"{argument} must be a list of names, not {names!r}")
    listed = list(map(str, names))
    if len(listed) != length:
        raise ProblemError(f"{argument} must hold {length} names, not {len(listed)}")
    return listed


def _checked_sets(sets: Any, cols: int) -> tuple[Sos, ...]:
    if not isinstance(sets, Iterable):
        raise ProblemError(f"sos must be a list of Sos(kind, cols), not {sets!r}")
    listed = tuple(sets)
    for k, members in enumerate(listed):
        if not isinstance(members, Sos):
            raise ProblemError(f"sos[{k}] must be an Sos(kind, cols), not {members!r}")
        index_vector(members.cols, f"sos[{k}].cols", cols)
    return listed
