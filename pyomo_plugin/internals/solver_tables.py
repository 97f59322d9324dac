"""Enters "adaptive" in the tables of solver names that Pyomo's algorithms and mpi-sppy keep."""

import functools
from types import ModuleType
from typing import Any

from pyomo_plugin._hook import after_import

NAME = "adaptive"
_MINDTPY_MODULES = (
    "MindtPy extended_cutting_plane feasibility_pump global_outer_approximation outer_approximation"
)


def enter_in_tables() -> None:
    """Each table is filled in when its module is loaded, which for most never happens."""
    after_import("pyomo.contrib.benders.benders_cuts", _give_dual_sign)
    after_import("mpisppy.utils.lshaped_cuts", _give_dual_sign)
    after_import("pyomo.gdp.plugins.multiple_bigm", _vouch_for_infeasibility)
    for name in _MINDTPY_MODULES.split():
        after_import(f"pyomo.contrib.mindtpy.{name}", _allow_as_mip_solver)


@functools.cache
def complete_tables() -> None:
    """A module that itself imported Pyomo, and so us, was only half loaded at the first try."""
    enter_in_tables()


def _give_dual_sign(module: ModuleType) -> None:
    module.solver_dual_sign_convention.setdefault(NAME, -1)  # that of GLPK, CBC and HiGHS


def _vouch_for_infeasibility(module: ModuleType) -> None:
    """A disjunct is dropped only if the solver's "infeasible" is a proof."""
    module._trusted_solvers.add(NAME)


def _allow_as_mip_solver(module: ModuleType) -> None:
    for algorithm in vars(module).values():
        if isinstance(algorithm, type) and algorithm.__module__ == module.__name__:
            config: Any = getattr(algorithm, "CONFIG", ())
            for option in ("mip_solver", "mip_regularization_solver"):
                if option in config and NAME not in (names := config.get(option)._domain._domain):
                    names.append(NAME)
