"""A model in the interval form, with the components that its rows and columns stand for."""

import math
from functools import cached_property
from itertools import compress
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray
from pyomo.core.expr.numeric_expr import ExternalFunctionExpression
from pyomo.core.expr.visitor import identify_variables
from pyomo.core.kernel.sos import ISOS

from adaptive_lp import Problem, ProblemError, Sos, SparseMatrix
from pyomo_plugin.errors import ModelError
from pyomo_plugin.translation.assembly import Assembly
from pyomo_plugin.translation.evaluator import Evaluator
from pyomo_plugin.translation.names import names_of
from pyomo_plugin.translation.outline import Outline, outline
from pyomo_plugin.translation.reader import Reader

_VECTORS = ("c", "row_lower", "row_upper", "col_lower", "col_upper", "integer")
Form = TypeVar("Form", bound="Translation")


class Translation:
    """What `to_problem` returns.

    Attributes:
        variables: the variable of each column. Unused variables have none, and nor do fixed ones
            outside special ordered sets.
        constraints: the constraint of each row.
        row_offsets: the constant in each constraint's body, which is moved to the row's bounds.
        objective: the active objective, or None.
    """

    _KEEPS_SIDES = False

    def __init__(self, reader: Reader, parts: Outline, relax_integrality: bool) -> None:
        self.objective = objective = parts.objective()
        self.constraints = parts.constraints
        rows = reader.read([objective, *self.constraints], parts.declared)
        walker, sets = reader.walker, [] if relax_integrality else parts.sets
        members = [walker.slot(variable) for each in sets for variable in each.variables]
        self._arrays = Assembly(
            rows, walker.variables, members, relax_integrality, self._KEEPS_SIDES
        )
        self._sos = [self._ordered_set(each, reader) for each in sets]
        self._shared_inputs = list(walker.evaluator.shared.values())
        self.variables: list[Any] = self._arrays.columns
        self.row_offsets: NDArray[np.float64] = self._arrays.row_offsets
        minimising = objective is None or objective.is_minimizing()
        self._sense: Literal["min", "max"] = "min" if minimising else "max"
        if not math.isfinite(self._arrays.offset):
            raise ModelError(
                f"objective {objective.name!r}: its constant term is {self._arrays.offset}"
            )
        if np.count_nonzero(is_nan := np.isnan(self.row_offsets)):
            constraint = self.constraints[is_nan.argmax()]
            raise ModelError(f"constraint {constraint.name!r}: its constant term is NaN")

    @cached_property
    def problem(self) -> Problem:
        """The interval form."""
        vectors = {name: getattr(self._arrays, name) for name in _VECTORS}
        return Problem(
            A=self._matrix(),
            sense=self._sense,
            offset=self._arrays.offset,
            sos=self._sos,
            **vectors,
        )

    def _matrix(self) -> SparseMatrix:
        arrays, shape = self._arrays, (len(self.constraints), len(self.variables))
        return SparseMatrix.from_rows(arrays.starts, arrays.indices, arrays.values, shape)

    def _ordered_set(self, component: Any, reader: Reader) -> Sos:
        members = list(component.items() if isinstance(component, ISOS) else component.get_items())
        cols = [self._arrays.column(reader.walker.slot(variable)) for variable, _ in members]
        try:
            weights = [Evaluator().value(weight) for _, weight in members]
            return Sos(component.level, cols, weights)
        except (ModelError, ProblemError) as error:
            raise ModelError(f"SOS constraint {component.name!r}: {error}") from None


class WrittenForm(Translation):
    """The form that is solved, whose rows keep the sides that the user wrote; see `Assembly`.

    Attributes:
        variables: the component of each column, be it a variable that is fixed or a constraint.
        is_free, free: a flag for each column whose variable is not fixed, and those variables.
    """

    _KEEPS_SIDES = True

    def __init__(self, reader: Reader, parts: Outline, relax_integrality: bool) -> None:
        super().__init__(reader, parts, relax_integrality)
        self.is_free: NDArray[np.bool_] = self._arrays.is_free
        self.col_lower: NDArray[np.float64] = self._arrays.col_lower
        self.free = self.variables
        if np.count_nonzero(self.is_free) < len(self.variables):
            self.free = list(compress(self.variables, self.is_free.tolist()))

    def changes_since(self, former: "WrittenForm") -> dict[str, Any]:
        """The arguments of `Problem.replace` that lead here from a problem of the same shape."""

        def differs(name: str) -> bool:
            now, before = getattr(self._arrays, name), getattr(former._arrays, name)
            return bool(now.tobytes() != before.tobytes())

        changes: dict[str, Any] = {n: getattr(self._arrays, n) for n in _VECTORS if differs(n)}
        if differs("values") or differs("indices") or differs("starts"):
            changes["A"] = self._matrix()
        if self._sense != former._sense:
            changes["sense"] = self._sense
        if self._arrays.offset != former._arrays.offset:
            changes["offset"] = self._arrays.offset
        if self._sos != former._sos:
            changes["sos"] = self._sos
        return changes

    def fixed_columns(self) -> list[int]:
        """The columns of fixed variables."""
        held = np.flatnonzero(~self.is_free).tolist()
        return [j for j in held if hasattr(self.variables[j], "fixed")]

    def acting_as_data(self) -> set[int]:
        """The ids of the fixed variables that stand in a coefficient, a function or a side."""
        inputs = [*self._arrays.rows.inputs[::2], *(leaf for leaf, _ in self._shared_inputs)]
        found = set(map(id, inputs))
        for leaf in inputs:
            if isinstance(leaf, ExternalFunctionExpression):
                found.update(map(id, identify_variables(leaf)))
        return found


def to_problem(model: Any, *, relax_integrality: bool = False, names: bool = False) -> Translation:
    """The interval form of a linear Pyomo model, in which a two-sided constraint is one row.

    With `names`, the problem's rows and columns carry the names of their components. A model that
    is not linear raises `ModelError`.
    """
    return translated(Translation, model, relax_integrality, names)


def translated(kind: type[Form], model: Any, relax_integrality: bool, names: bool) -> Form:
    translation = kind(Reader(), outline(model), relax_integrality)
    translation.problem = named_problem(translation) if names else translation.problem
    return translation


def named_problem(translation: Translation) -> Problem:
    return translation.problem.replace(
        row_names=names_of(translation.constraints), col_names=names_of(translation.variables)
    )
