"""`Problem`: a linear or quadratic program as arrays, checked once and never changed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.core.validation import index_vector, real_array, real_vector
from adaptive_lp.errors import ProblemError
from adaptive_lp.field_checks import store
from adaptive_lp.fields import FIELDS, Role, arguments_of, is_same, neutral_arguments
from adaptive_lp.matrix import SparseMatrix, as_matrix
from adaptive_lp.sos import Sos as Sos  # stored pickles look for it in this module

if TYPE_CHECKING:
    import scipy.sparse

_CHECKS = tuple((field.name, field.attribute, field.check) for field in FIELDS)
_ARGUMENTS = frozenset(field.name for field in FIELDS)
_CONTINUOUS = neutral_arguments(Role.DISCRETE)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Problem:
    """A linear or quadratic program, with or without integers, given as arrays.

    It minimises or maximises `cᵀx + ½xᵀQx + offset` subject to `row_lower ≤ Ax ≤ row_upper` and
    `col_lower ≤ x ≤ col_upper`. A row is a constraint, and a column is a variable. A scalar may
    stand for any vector, and a bound of size 1e20 or more is infinite.

    The problem keeps read-only copies of its data, as attributes of the same names, with `A` also
    as the `SparseMatrix` `matrix`, and `Q` as `hessian`. It never changes: `replace` makes a
    changed one.

    Args:
        c: the objective's coefficient for each variable.
        A: the constraints' coefficients: a dense array, a SciPy sparse matrix or a `SparseMatrix`.
            None means no constraints.
        sense: "min" or "max".
        row_lower: each constraint's lower bound.
        row_upper: each constraint's upper bound. Equal bounds make an equality.
        col_lower: each variable's lower bound. The default is 0, unlike in Pyomo.
        col_upper: each variable's upper bound.
        offset: the objective's constant term.
        row_names: a name for each constraint, used in messages, reports and files.
        col_names: a name for each variable.
        integer: True for each variable that must be an integer.
        semicontinuous: True for each variable that may be zero as well as within its bounds.
        sos: the special ordered sets.
        Q: the symmetric matrix of the quadratic term, in any form that `A` may have. None, or
            all zeros, means a linear objective. `solve` checks that the objective is convex.

    Raises:
        ProblemError: if a size does not fit or a number is not allowed. The message says where.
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
    hessian: SparseMatrix | None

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
        Q: Any = None,
    ) -> None:
        if A is None or (isinstance(A, (list, tuple)) and not A):
            A = np.zeros((0, real_array(c, "c").size))
        A = self.__dict__["matrix"] = as_matrix(A)  # every check needs its shape
        store(_CHECKS, locals(), self.__dict__)

    @property
    def shape(self) -> tuple[int, int]:
        """The number of constraints and the number of variables."""
        return self.matrix.shape

    @cached_property
    def A(self) -> "scipy.sparse.csc_array[np.float64]":
        """A SciPy copy of `matrix`, built when first asked for."""
        return self.matrix.to_scipy()

    @cached_property
    def Q(self) -> "scipy.sparse.csc_array[np.float64] | None":
        """A SciPy copy of `hessian`, built when first asked for; None for a linear objective."""
        return None if self.hessian is None else self.hessian.to_scipy()

    @property
    def is_discrete(self) -> bool:
        """Whether there is an integer column, a semi-continuous one or a special ordered set."""
        # Searching the bytes is ten times quicker than NumPy on a few flags, and each solve asks.
        return bool(self.sos) or 1 in self.integer.tobytes() or 1 in self.semicontinuous.tobytes()

    def objective_at(self, x: ArrayLike) -> float:
        """Returns the objective's value at a point, which need not be feasible.

        Args:
            x: one value for each column.
        """
        point = real_vector(x, "x", self.shape[1], "column")
        slope = self.c if self.hessian is None else self.c + 0.5 * self.hessian.dot(point)
        return float(slope @ point) + self.offset

    def without_objective(self) -> "Problem":
        """Returns the problem with an objective of zero, so that any feasible point is optimal."""
        return self.replace(**neutral_arguments(Role.OBJECTIVE))

    def relaxation(self) -> "Problem":
        """Returns the relaxation, with no integer variables and no special ordered sets.

        The bounds of a semi-continuous variable are widened to include zero.
        """
        if not self.is_discrete:
            return self
        return self.replace(
            col_lower=np.where(
                self.semicontinuous, np.minimum(self.col_lower, 0.0), self.col_lower
            ),
            col_upper=np.where(
                self.semicontinuous, np.maximum(self.col_upper, 0.0), self.col_upper
            ),
            **_CONTINUOUS,
        )

    def fixed_at(self, x: ArrayLike) -> "Problem":
        """Returns the LP or QP that is left when every discrete choice is made as in a solution.

        Integer variables are fixed at their rounded values. A semi-continuous variable that is zero
        is fixed there, as are the members of a special ordered set that the solution rules out. The
        duals of an integer program's result are those of this problem.

        Args:
            x: one value for each variable.
        """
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
            **_CONTINUOUS,
        )

    def replace(self, **changes: Any) -> "Problem":
        """Returns a problem of the same shape with some data changed.

        Args:
            **changes: any arguments of `Problem`, such as `c=[1, 2]` or `row_upper=10`.
        """
        if not _ARGUMENTS.issuperset(changes):
            raise ProblemError(
                f"a problem has no {min(changes.keys() - _ARGUMENTS)!r}; "
                f"it has {', '.join(sorted(_ARGUMENTS))}"
            )
        stored = self.__dict__.copy()
        for name in _CACHED:
            if name in stored:
                del stored[name]
        if "A" in changes:
            matrix = changes["A"] = as_matrix(changes["A"])
            if matrix.shape != self.matrix.shape:
                raise ProblemError(f"A must keep the shape {self.shape}, not {matrix.shape}")
        store(_CHECKS, changes, stored)
        changed = object.__new__(Problem)
        object.__setattr__(changed, "__dict__", stored)
        return changed

    def take(self, rows: ArrayLike | None = None, cols: ArrayLike | None = None) -> "Problem":
        """Returns the problem that has only some of the rows and columns, in the order given.

        A column that is left out also leaves its special ordered sets.

        Args:
            rows: the indices of the rows to keep, each at most once. None keeps all.
            cols: the same for the columns.
        """
        kept = _distinct(rows, "rows", self.shape[0]), _distinct(cols, "cols", self.shape[1])
        return Problem(
            **{field.name: field.taken(getattr(self, field.attribute), *kept) for field in FIELDS}
        )

    def changes_since(self, former: "Problem") -> dict[str, Any]:
        """Returns the data in which this problem differs from another of the same shape.

        Returns:
            The keywords for `former.replace` or `Solver.update` that turn `former` into this
                problem. There are none if the two are equal.
        """
        if not isinstance(former, Problem) or former.shape != self.shape:
            raise ProblemError(f"former must be a Problem of shape {self.shape}, not {former!r}")
        now, before = arguments_of(self), arguments_of(former)
        return {name: value for name, value in now.items() if not is_same(value, before[name])}

    def __getstate__(self) -> dict[str, Any]:
        """Leaves out Q and the discrete fields if not in use, which keeps an LP's pickle small."""
        state = arguments_of(self)
        for field in FIELDS:
            is_optional = field.role is Role.DISCRETE or field.name == "Q"
            if is_optional and not field.is_used(state[field.name]):
                del state[field.name]
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A field that a stored copy lacks takes the constructor's default."""
        Problem.__init__(self, **state)

    def __repr__(self) -> str:
        rows, cols = self.shape
        integers = f" ({self.integer.sum()} integer)" if self.integer.any() else ""
        size = f"{rows} rows, {cols} columns{integers}, {self.matrix.nnz} nonzeros"
        quadratic = "" if self.hessian is None else f", {self.hessian.nnz} in Q"
        return f"<Problem: {self.sense}, {size}{quadratic}>"


_CACHED = [name for name, part in vars(Problem).items() if isinstance(part, cached_property)]


def _distinct(indices: ArrayLike | None, name: str, end: int) -> Ints | None:
    if indices is None:
        return None
    checked = index_vector(indices, name, end)
    counts = np.bincount(checked, minlength=1)
    if counts.max() > 1:
        raise ProblemError(f"{name} holds {counts.argmax()} twice")
    return checked
