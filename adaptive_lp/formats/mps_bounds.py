"""The bounds and the kind of each column of an MPS file."""

import math
from array import array
from typing import Any

import numpy as np

from adaptive_lp.formats.mps_fields import BadLine, miscount
from adaptive_lp.formats.source import quoted

INF = math.inf
NOT_GIVEN = math.nan
_VALUED = frozenset(("UP", "LO", "FX", "UI", "LI"))
_BARE = frozenset(("FR", "MI", "PL", "BV", "SC", "SI"))
_MARKED_AND_SEMICONTINUOUS = (
    "is marked integer but has an SC bound, so it is read as semi-continuous and NOT integer; "
    "solvers differ here, so write SI if it is semi-integer"
)


def column_place(fields: list[str], cols: dict[str, int], first_set: str | None) -> int:
    """Which field of a BOUNDS line names the column: the set's name before it may be missing."""
    kind, count = fields[0].upper(), len(fields)
    if kind in _VALUED and 3 <= count <= 4:
        if count == 3 and fields[1] not in cols and fields[2] in cols:
            raise BadLine(f"the {kind} bound of column {quoted(fields[2])} has no value")
        return count - 2
    if kind in _BARE and 2 <= count <= 4:  # these may have a value or none
        if count == 3 and fields[1] in cols and (fields[2] not in cols or first_set == ""):
            return 1
        return 1 if count == 2 else 2
    if kind in _VALUED or kind in _BARE:
        raise miscount("BOUNDS", "a type, a set's name, a column and a value", fields)
    raise BadLine(f"unknown type of bound {quoted(fields[0])}")


class Bounds:
    """`doubts` holds, for each doubtful reading, the columns that it concerns."""

    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.marked, self.integers = array("i"), array("i")
        self.semicontinuous: dict[int, str] = {}
        self.doubts: dict[str, list[int]] = {}

    def add_column(self, is_integer: bool) -> None:
        if is_integer:
            self.marked.append(len(self.lower))
        self.lower.append(NOT_GIVEN)
        self.upper.append(NOT_GIVEN)

    def add(self, kind: str, col: int, value: float) -> None:
        """`value` is NaN if the line has none."""
        if kind in ("LO", "LI", "FX"):
            self._set(self.lower, col, value)
        if kind in ("UP", "UI", "FX"):
            self._set(self.upper, col, value)
        if kind in ("MI", "FR"):
            self._set(self.lower, col, -INF)
        if kind in ("PL", "FR"):
            self._set(self.upper, col, INF)
        if kind == "BV":
            self._set(self.lower, col, 0.0)
            self._set(self.upper, col, 1.0)
        if kind in ("UI", "LI", "BV", "SI"):
            self.integers.append(col)
        if kind in ("SC", "SI"):
            self.semicontinuous[col] = kind
            if value == 0.0:
                self.doubt(col, f"has an {kind} bound of 0, which is read as no upper bound")
            elif value == value:
                self._set(self.upper, col, value)

    def doubt(self, col: int, reading: str) -> None:
        self.doubts.setdefault(reading, []).append(col)

    def arguments(self) -> dict[str, Any]:
        """Those of `Problem` that describe the columns' bounds and kinds."""
        lower, upper = np.array(self.lower, np.float64), np.array(self.upper, np.float64)
        integer, semicontinuous = np.zeros((2, len(lower)), np.bool_)
        integer[np.asarray(self.marked)] = True
        for col, kind in self.semicontinuous.items():
            semicontinuous[col] = True
            if kind == "SC" and integer[col]:  # as in HiGHS
                integer[col] = False
                self.doubt(col, _MARKED_AND_SEMICONTINUOUS)
        integer[np.asarray(self.integers)] = True
        # By the format's oldest convention, a marked integer column with no bounds is binary.
        upper[integer & ~semicontinuous & np.isnan(lower) & np.isnan(upper)] = 1.0
        for col in np.flatnonzero(np.isnan(lower) & (upper < 0.0)).tolist():
            lower[col] = -INF
            self.doubt(
                col,
                "has a negative upper bound and no lower bound, so its lower bound becomes -inf",
            )
        lower[np.isnan(lower)] = 0.0
        upper[np.isnan(upper)] = INF
        return {
            "col_lower": lower,
            "col_upper": upper,
            "integer": integer,
            "semicontinuous": semicontinuous,
        }

    def _set(self, side: list[float], col: int, value: float) -> None:
        earlier = side[col]
        if earlier == earlier and earlier != value:
            which = "lower" if side is self.lower else "upper"
            self.doubt(col, f"has two different {which} bounds, of which the later counts")
        side[col] = value
