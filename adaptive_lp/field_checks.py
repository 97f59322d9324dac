"""The check of each of `Problem`'s fields, which `fields.py` lists.

Each takes the field's name, what the caller gave and the fields checked so far, and returns what
to store.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from adaptive_lp.core import native, scans, validation
from adaptive_lp.core.native import Floats
from adaptive_lp.errors import ProblemError
from adaptive_lp.hessian import checked_hessian
from adaptive_lp.matrix import SparseMatrix
from adaptive_lp.sos import Sos, checked_sets

Stored = dict[str, Any]  # a problem's attributes, as far as they are checked
Check = Callable[[str, Any, Stored], Any]


def store(
    checks: tuple[tuple[str, str, Check], ...], given: dict[str, Any], stored: Stored
) -> None:
    """Checks and stores the given fields. `checks` has each field's name, attribute and check."""
    for name, attribute, check in checks:
        if name in given:
            stored[attribute] = check(name, given[name], stored)


def names(name: str, given: Any, stored: Stored) -> list[str] | None:
    if given is None:
        return None
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise ProblemError(f"{name} must be a list of names, not {given!r}")
    listed, length = list(map(str, given)), stored["matrix"].shape[name == "col_names"]
    if len(listed) != length:
        raise ProblemError(f"{name} must hold {length} names, not {len(listed)}")
    return listed


def coefficients(name: str, matrix: SparseMatrix, stored: Stored) -> SparseMatrix:
    if not scans.is_below(matrix.values, native.INF):
        finite = np.isfinite(matrix.values)
        row, col, value = (part[finite.argmin()] for part in matrix.entries())
        raise ProblemError(
            f"{name} must be finite, but is {value} in "
            f"{validation.describe('row', row, stored['row_names'])}, "
            f"{validation.describe('column', col, stored['col_names'])}"
        )
    return matrix


def costs(name: str, given: Any, stored: Stored) -> Floats:
    return validation.cost_vector(given, stored["matrix"].shape[1], stored["col_names"])


def hessian(name: str, given: Any, stored: Stored) -> SparseMatrix | None:
    if given is None:
        return None
    return checked_hessian(given, stored["matrix"].shape[1], stored["col_names"])


def row_bounds(name: str, given: Any, stored: Stored) -> Floats:
    rows = stored["matrix"].shape[0]
    return validation.bound_vector(given, name, rows, "row", stored["row_names"])


def col_bounds(name: str, given: Any, stored: Stored) -> Floats:
    cols = stored["matrix"].shape[1]
    return validation.bound_vector(given, name, cols, "column", stored["col_names"])


def flags(name: str, given: Any, stored: Stored) -> Any:
    return validation.flag_vector(given, name, stored["matrix"].shape[1], stored["col_names"])


def sets(name: str, given: Any, stored: Stored) -> tuple[Sos, ...]:
    if type(given) is tuple and not given:
        return ()
    return checked_sets(given, stored["matrix"].shape[1])


def sense(name: str, given: Any, stored: Stored) -> str:
    if not isinstance(given, str) or given not in ("min", "max"):
        raise ProblemError(f"{name} must be 'min' or 'max', not {given!r}")
    return given


def number(name: str, given: Any, stored: Stored) -> float:
    if type(given) is float and math.isfinite(given):
        return given
    number = validation.real_array(given, name)
    if number.ndim or not math.isfinite(number):
        raise ProblemError(f"{name} must be one finite number, not {given!r}")
    return float(number)
