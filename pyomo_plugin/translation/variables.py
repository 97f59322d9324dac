"""Reads the bounds of Pyomo variables, and writes their values.

Both run over every variable at every solve. So they use the slots of Pyomo's own variable classes,
whose properties take many times as long.
"""

from typing import Any

from pyomo.core.base.set import Any as AnySet
from pyomo.core.base.var import VarData
from pyomo.core.kernel.variable import IVariable
from pyomo.core.staleflag import StaleFlagManager

from adaptive_lp.core import native
from pyomo_plugin.errors import ModelError
from pyomo_plugin.translation.evaluator import Evaluator


class BoundReader:
    """`read` sets `lower` and `upper`, from a variable's own bounds and its domain's."""

    def __init__(self, relax_integrality: bool) -> None:
        self.relax_integrality = relax_integrality
        self.evaluator = Evaluator()
        self.domains: dict[int, tuple[float, float]] = {}
        self.domain: Any = None
        self.lower = self.domain_lower = -native.INF
        self.upper = self.domain_upper = native.INF

    def read(self, variable: Any) -> int:
        if type(variable) is not VarData and isinstance(variable, IVariable):
            if not variable.is_continuous():
                self._require_relaxation(variable, "an integer variable")
            self.lower = self._bound(variable, variable.lower, -native.INF)
            self.upper = self._bound(variable, variable.upper, native.INF)
            return 0
        if variable._domain is not self.domain:
            self._enter_domain(variable)
        self.lower = max(self._bound(variable, variable._lb, -native.INF), self.domain_lower)
        self.upper = min(self._bound(variable, variable._ub, native.INF), self.domain_upper)
        return 0

    def _enter_domain(self, variable: Any) -> None:
        domain = variable.domain
        if id(domain) not in self.domains:
            lower, upper, step = (None, None, 0) if domain is AnySet else domain.get_interval()
            if step != 0:
                kind = "an integer variable" if step == 1 else "not continuous"
                self._require_relaxation(variable, f"{kind} (its domain is {domain.name})")
            self.domains[id(domain)] = (
                self._bound(variable, lower, -native.INF),
                self._bound(variable, upper, native.INF),
            )
        self.domain = domain
        self.domain_lower, self.domain_upper = self.domains[id(domain)]

    def _require_relaxation(self, variable: Any, fault: str) -> None:
        if not self.relax_integrality:
            raise ModelError(
                f"variable {variable.name!r} is {fault}, and this solver is for linear programs; "
                "fix the variable, set the option relax_integrality=True to solve the relaxation, "
                "or use a mixed-integer solver"
            )

    def _bound(self, variable: Any, given: Any, absent: float) -> float:
        if given is None:
            return absent
        try:
            known = self.evaluator.value(given)
        except ModelError as error:
            raise ModelError(f"a bound of variable {variable.name!r}: {error}") from None
        if known is None:
            raise ModelError(f"a bound of variable {variable.name!r} is not constant")
        bound: float = known
        if bound != bound:
            raise ModelError(f"a bound of variable {variable.name!r} is NaN")
        return bound


def load_values(variables: list[Any], values: list[float]) -> None:
    """Sets the variables that are not fixed, and marks all others as stale."""
    StaleFlagManager.mark_all_as_stale()
    fresh = StaleFlagManager.get_flag(0)
    for variable, value in zip(variables, values, strict=True):
        if type(variable) is VarData:
            if not variable._fixed:
                variable._value = value
                variable._stale = fresh
        elif not variable.fixed:
            variable.set_value(value, skip_validation=True)
    StaleFlagManager.mark_all_as_stale(delayed=True)
