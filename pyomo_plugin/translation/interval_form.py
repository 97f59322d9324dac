"""A model in the interval form, with the components that its rows and columns stand for."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from adaptive_lp import Problem, SparseMatrix
from pyomo_plugin.errors import ModelError
from pyomo_plugin.translation.assembly import Assembly
from pyomo_plugin.translation.names import names_of
from pyomo_plugin.translation.outline import outline
from pyomo_plugin.translation.reader import Reader

_VECTORS = ("c", "row_lower", "row_upper", "col_lower", "col_upper")


class Translation:
    """What `to_problem` returns.

    Attributes:
        variables: the variable of each column. Fixed and unused variables have none.
        constraints: the constraint of each row.
        row_offsets: the constant in each constraint's body, which is moved to the row's bounds.
        objective: the active objective, or None.
    """

    def __init__(
        self,
        reader: Reader,
        objective: Any,
        constraints: list[Any],
        declared: Iterable[Iterable[Any]],
        relax_integrality: bool,
    ) -> None:
        rows = reader.read([objective, *constraints], declared)
        self._arrays = Assembly(rows, reader.walker.variables, relax_integrality)
        self._shared_inputs = list(reader.walker.evaluator.shared)
        self.variables: list[Any] = self._arrays.variables
        self.constraints = constraints
        self.row_offsets: NDArray[np.float64] = self._arrays.row_offsets
        self.objective = objective
        minimising = objective is None or objective.is_minimizing()
        self._sense: Literal["min", "max"] = "min" if minimising else "max"
        if not math.isfinite(self._arrays.offset):
            raise ModelError(
                f"objective {objective.name!r}: its constant term is {self._arrays.offset}"
            )
        if self._arrays.fixed and np.isnan(self.row_offsets).any():
            constraint = constraints[np.isnan(self.row_offsets).argmax()]
            raise ModelError(f"constraint {constraint.name!r}: its constant term is NaN")

    @cached_property
    def problem(self) -> Problem:
        """The interval form."""
        vectors = {name: getattr(self._arrays, name) for name in _VECTORS}
        return Problem(A=self._matrix(), sense=self._sense, offset=self._arrays.offset, **vectors)

    def _matrix(self) -> SparseMatrix:
        arrays, shape = self._arrays, (len(self.constraints), len(self.variables))
        return SparseMatrix.from_rows(arrays.starts, arrays.indices, arrays.values, shape)

    def _changes_since(self, former: "Translation") -> dict[str, Any]:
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
        return changes

    def _fixed_estimates(self, potentials: NDArray[np.float64]) -> list[tuple[Any, float]]:
        """The reduced cost of each fixed variable that has only linear terms."""
        if not self._arrays.fixed:
            return []
        nonlinear = set(map(id, self._arrays.rows.inputs[::2]))
        nonlinear.update(self._shared_inputs)
        pairs = zip(
            self._arrays.fixed, self._arrays.fixed_estimates(potentials).tolist(), strict=True
        )
        return [pair for pair in pairs if id(pair[0]) not in nonlinear]


def to_problem(model: Any, *, relax_integrality: bool = False, names: bool = False) -> Translation:
    """The interval form of a linear Pyomo model, in which a two-sided constraint is one row.

    With `names`, the problem's rows and columns carry the names of their components. A model that
    is no linear program raises `ModelError`.
    """
    parts = outline(model)
    translation = Translation(
        Reader(), parts.objective(), parts.constraints, parts.declared, relax_integrality
    )
    problem = translation.problem
    if names:
        translation.problem = problem.replace(
            row_names=names_of(translation.constraints), col_names=names_of(translation.variables)
        )
    return translation
