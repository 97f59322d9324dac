"""The one table of `Problem`'s fields, and what each axis means for a field's value.

Checking, `replace`, pickling, comparing, and taking or appending rows and columns all run over
`FIELDS`, so none of them can lose a field. Code that handles fields one by one, such as a file
writer, lists those that it covers and asks `uncovered` for the rest.

A new field needs a line here, an attribute and an argument in `Problem`, and a value in
tests/public_types/test_fields.py.
"""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np

from adaptive_lp import field_checks as checks
from adaptive_lp.core.native import Ints
from adaptive_lp.matrix import SparseMatrix, stacked, submatrix
from adaptive_lp.sos import renumbered


class Axis(Enum):
    """What a field is indexed by."""

    NONE = auto()  # one value for the problem
    ROWS = auto()  # one item for each row
    COLS = auto()  # one item for each column
    ROWS_BY_COLS = auto()  # a matrix
    COLS_BY_COLS = auto()  # a symmetric matrix, or None
    SETS_OF_COLS = auto()  # sets that hold the indices of columns


class Role(Enum):
    """The part of the problem that a field belongs to."""

    LINEAR = auto()  # the rows, the bounds and the sense, which every problem has
    OBJECTIVE = auto()
    DISCRETE = auto()
    NAMES = auto()


@dataclass(frozen=True, slots=True)
class Field:
    """One line of the table.

    Attributes:
        name: the argument of `Problem` and of `Problem.replace`.
        attribute: where a `Problem` keeps it.
        check: takes the name, what the caller gave and the fields above; returns what to store.
        neutral: the argument that leaves the field without effect. `Role.LINEAR` has none.
    """

    name: str
    attribute: str
    axis: Axis
    role: Role
    check: checks.Check
    neutral: Any = None

    def is_used(self, value: Any) -> bool:
        """Whether a problem would change if this value were dropped."""
        if self.role is Role.LINEAR:
            return True
        if isinstance(value, SparseMatrix):
            return value.nnz > 0
        return bool(value.any() if isinstance(value, np.ndarray) else value)

    def taken(self, value: Any, rows: Ints | None, cols: Ints | None) -> Any:
        """Returns the value for just these rows and columns, where None stands for all."""
        match self.axis:
            case Axis.NONE:
                return value
            case Axis.ROWS:
                return _items(value, rows)
            case Axis.COLS:
                return _items(value, cols)
            case Axis.ROWS_BY_COLS:
                return submatrix(value, rows, cols)
            case Axis.COLS_BY_COLS:
                return None if value is None else submatrix(value, cols, cols)
            case Axis.SETS_OF_COLS:
                return value if cols is None else renumbered(value, cols)

    def appended(self, value: Any, more: Any, along: Axis, count: int) -> Any:
        """Returns the value with `more`, which is that of `count` new rows or columns, after it."""
        match self.axis:
            case Axis.NONE | Axis.SETS_OF_COLS:
                return value
            case Axis.ROWS_BY_COLS:
                return stacked(value, more, is_below=along is Axis.ROWS)
            case Axis.COLS_BY_COLS:  # new columns are linear
                if value is None or along is Axis.ROWS:
                    return value
                size = value.shape[0] + count
                rows, cols, values = value.entries()
                return SparseMatrix.from_entries(rows, cols, values, (size, size))
            case Axis.ROWS | Axis.COLS:
                if self.axis is not along or value is None:
                    return value
                if self.role is Role.NAMES:
                    prefix = "r" if along is Axis.ROWS else "x"
                    return value + [f"{prefix}{len(value) + k}" for k in range(count)]
                return np.concatenate((value, more))


def is_same(first: Any, second: Any) -> bool:
    """Whether two values of one field are equal."""
    if first is second:
        return True
    if isinstance(first, SparseMatrix):
        return second is not None and all(
            is_same(part, vars(second)[name]) for name, part in vars(first).items()
        )
    if isinstance(first, np.ndarray):
        return bool(np.array_equal(first, second))
    return bool(first == second)


def neutral_arguments(role: Role) -> dict[str, Any]:
    """Returns the arguments of `Problem.replace` that remove this part of a problem."""
    return {field.name: field.neutral for field in FIELDS if field.role is role}


def arguments_of(problem: object) -> dict[str, Any]:
    """Returns the keywords from which `Problem` builds an equal problem."""
    return {field.name: getattr(problem, field.attribute) for field in FIELDS}


def uncovered(problem: object, covered: Collection[str]) -> list[str]:
    """Returns the names of the fields that the problem uses and that are not among `covered`."""
    rest = (field for field in FIELDS if field.name not in covered)
    return [field.name for field in rest if field.is_used(getattr(problem, field.attribute))]


def _items(value: Any, indices: Ints | None) -> Any:
    if value is None or indices is None:
        return value
    return [value[k] for k in indices.tolist()] if isinstance(value, list) else value[indices]


# In the order of checking. Names come first, because the other fields' messages use them.
FIELDS = (
    Field("row_names", "row_names", Axis.ROWS, Role.NAMES, checks.names, None),
    Field("col_names", "col_names", Axis.COLS, Role.NAMES, checks.names, None),
    Field("A", "matrix", Axis.ROWS_BY_COLS, Role.LINEAR, checks.coefficients),
    Field("c", "c", Axis.COLS, Role.OBJECTIVE, checks.costs, 0.0),
    Field("Q", "hessian", Axis.COLS_BY_COLS, Role.OBJECTIVE, checks.hessian, None),
    Field("row_lower", "row_lower", Axis.ROWS, Role.LINEAR, checks.row_bounds),
    Field("row_upper", "row_upper", Axis.ROWS, Role.LINEAR, checks.row_bounds),
    Field("col_lower", "col_lower", Axis.COLS, Role.LINEAR, checks.col_bounds),
    Field("col_upper", "col_upper", Axis.COLS, Role.LINEAR, checks.col_bounds),
    Field("integer", "integer", Axis.COLS, Role.DISCRETE, checks.flags, False),
    Field("semicontinuous", "semicontinuous", Axis.COLS, Role.DISCRETE, checks.flags, False),
    Field("sos", "sos", Axis.SETS_OF_COLS, Role.DISCRETE, checks.sets, ()),
    Field("sense", "sense", Axis.NONE, Role.LINEAR, checks.sense),
    Field("offset", "offset", Axis.NONE, Role.OBJECTIVE, checks.number, 0.0),
)
