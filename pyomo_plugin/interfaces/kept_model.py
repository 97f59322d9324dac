"""One model and the solver that follows its edits."""

import os
import time
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adaptive_lp import Solver
from pyomo_plugin.interfaces import guidance
from pyomo_plugin.interfaces.request import Request
from pyomo_plugin.interfaces.solution import Solution
from pyomo_plugin.translation.interval_form import Translation
from pyomo_plugin.translation.outline import outline
from pyomo_plugin.translation.reader import Reader, same_components


class KeptModel:
    """Attributes:
    constraints, objective: what the last translation took from the model, and what a persistent
        solver's methods have edited since.
    loaded: the translation whose problem `solver` holds.
    """

    def __init__(self, model: Any) -> None:
        self.model = model
        self.reader = Reader()
        self.constraints: list[Any] | None = None
        self.objective: Any = None
        self.suffixes: list[Any] = []
        self.solver: Solver | None = None
        self.loaded: Translation | None = None

    def translate(self, request: Request) -> Translation:
        parts = outline(self.model)
        if self.constraints is None or request.find_objective:
            self.objective = parts.objective()
        if self.constraints is None or request.find_constraints:
            self.constraints = parts.constraints
        self.suffixes = parts.suffixes
        return Translation(
            self.reader, self.objective, self.constraints, parts.declared, request.relax_integrality
        )

    def solve(self, request: Request) -> Solution:
        """Solves the model as it stands, from the last plan and support. Loads nothing."""
        began = time.perf_counter()
        translation = self.translate(request)
        start = guidance.current_values(translation) if request.warmstart else None
        support = guidance.support_of(request.support, self.model, translation)
        callback = guidance.by_component(request.callback, self.model, translation)
        solver = self._load(translation)
        translation_time = time.perf_counter() - began
        before = os.times()
        with request.log() as log:
            result = solver.solve(start, support, callback, **request.options, **log)
        after = os.times()
        spent = (after.user - before.user, after.system - before.system)
        return Solution(translation, solver.problem, result, translation_time, *spent)

    def add_constraints(self, constraints: Iterable[Any]) -> None:
        held = self._held()
        for constraint in _each(constraints):
            if id(constraint) in held:
                raise ValueError(f"constraint {constraint.name!r} has already been added")
            held[id(constraint)] = constraint
        self.constraints = list(held.values())

    def remove_constraints(self, constraints: Iterable[Any]) -> None:
        held = self._held()
        for constraint in _each(constraints):
            if held.pop(id(constraint), None) is None:
                raise ValueError(f"constraint {constraint.name!r} has not been added")
        self.constraints = list(held.values())

    def add_block(self, block: Any) -> None:
        parts = outline(block)
        objective = parts.objective()
        self.add_constraints(parts.constraints)
        if objective is not None:
            self.objective = objective

    def remove_block(self, block: Any) -> None:
        self.constraints = [c for c in self._held().values() if not _lies_in(c, block)]
        if _lies_in(self.objective, block):
            self.objective = None

    def _held(self) -> dict[int, Any]:
        return {id(constraint): constraint for constraint in self.constraints or ()}

    def _load(self, new: Translation) -> Solver:
        old, self.loaded = self.loaded, None  # if this is interrupted, the next solve starts cold
        if self.solver is None or old is None:
            self.solver = Solver(new.problem)
        elif same_components(new.constraints, old.constraints) and same_components(
            new.variables, old.variables
        ):
            if changes := new._changes_since(old):
                self.solver.update(**changes)
        else:
            old_rows = _former_places(new.constraints, old.constraints)
            self.solver.load(new.problem, old_rows, _former_places(new.variables, old.variables))
        self.loaded = new
        return self.solver


def _former_places(now: list[Any], before: list[Any]) -> NDArray[np.int32]:
    place = {id(component): k for k, component in enumerate(before)}
    return np.array([place.get(id(component), -1) for component in now], np.int32)


def _each(constraints: Iterable[Any]) -> list[Any]:
    return [member for constraint in constraints for member in guidance.members(constraint)]


def _lies_in(component: Any, block: Any) -> bool:
    return any(holder is block for holder in guidance.ancestry(component))
