"""Special ordered sets, in the forms that programs write them in MPS.

A set opens with `S1` or `S2`, which a name and a priority may follow. A member is a column and its
weight, apart by blanks or a colon, perhaps after the set's name. With no weight, its place counts.
"""

import math

from adaptive_lp.formats.mps_fields import BadLine, number
from adaptive_lp.formats.source import quoted
from adaptive_lp.problem import Sos

KINDS = {"S1": 1, "S2": 2}


class Sets:
    """Gathers sets over the columns in `cols`, which may still grow."""

    def __init__(self, cols: dict[str, int]) -> None:
        self._cols = cols
        self._sets: list[tuple[int, dict[int, float]]] = []
        self._named: dict[str, dict[int, float]] = {}

    def add_line(self, fields: list[str]) -> None:
        if self._opens_set(fields):
            self.open(KINDS[fields[0].upper()], fields[1:3])
        elif not self._sets:
            raise BadLine(f"a set opens with S1 or S2, not {quoted(' '.join(fields))}")
        elif len(fields) == 3 and fields[0] in self._named:
            self._add(self._named[fields[0]], fields[1], fields[2])
        elif len(fields) == 1 and fields[0] not in self._cols and ":" in fields[0]:
            self.add_member(*fields[0].rsplit(":", 1))
        elif len(fields) <= 2:
            self.add_member(*fields)
        else:
            raise BadLine(
                f"a set's member is a column and a weight, not {quoted(' '.join(fields))}"
            )

    def open(self, kind: int, names: list[str]) -> None:
        members: dict[int, float] = {}
        self._sets.append((kind, members))
        self._named.update(dict.fromkeys(names, members))

    def add_member(self, name: str, weight: str = "") -> None:
        """Adds a column to the latest set."""
        self._add(self._sets[-1][1], name, weight)

    def gathered(self) -> list[Sos]:
        return [Sos(kind, list(members), list(members.values())) for kind, members in self._sets]

    def _opens_set(self, fields: list[str]) -> bool:
        """A column or a set may itself be named S1."""
        if fields[0].upper() not in KINDS:
            return False
        if len(fields) == 3 and fields[0] in self._named:
            return fields[1] not in self._cols
        if len(fields) == 2 and fields[0] in self._cols and self._sets:
            return fields[1][0] not in "0123456789+-."
        return True

    def _add(self, members: dict[int, float], name: str, text: str) -> None:
        col = self._cols.get(name)
        if col is None:
            raise BadLine(f"column {quoted(name)} is not declared in COLUMNS")
        if col in members:
            raise BadLine(f"the set holds column {quoted(name)} twice")
        members[col] = number(text) if text else len(members) + 1.0
        if not math.isfinite(members[col]):
            raise BadLine(f"a weight must be finite, not {quoted(text)}")
