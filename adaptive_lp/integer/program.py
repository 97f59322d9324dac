"""An integer program as the search sees it: a form, whole columns and special ordered sets."""

from dataclasses import dataclass, field, replace

import numpy as np

from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Bytes, Floats, Ints
from adaptive_lp.linalg import kernels
from adaptive_lp.linalg.kernels import Compressed


@dataclass(frozen=True, slots=True)
class Sets:
    """Set s has the `members` from `starts[s]` on, in order. `widths[s]` neighbours may be used."""

    starts: Ints
    members: Ints
    widths: Ints

    @classmethod
    def of(cls, listed: list[tuple[int, Ints]]) -> "Sets":
        starts = np.cumsum([0, *(len(members) for _, members in listed)], dtype=np.int32)
        members = np.concatenate([starts[:0], *(members for _, members in listed)], dtype=np.int32)
        return cls(starts, members, np.array([width for width, _ in listed], np.int32))

    def listed(self) -> list[tuple[int, Ints]]:
        ends = zip(self.widths.tolist(), self.starts, self.starts[1:], strict=False)
        return [(width, self.members[first:last]) for width, first, last in ends]


NO_SETS = Sets.of([])


@dataclass(slots=True)
class Program:
    form: Form
    is_whole: Bytes
    sets: Sets = NO_SETS
    _rows: Compressed | None = field(default=None, repr=False)

    @property
    def rows(self) -> Compressed:
        """The matrix by rows."""
        if self._rows is None:
            form = self.form
            self._rows = kernels.transpose(form.starts, form.indices, form.values, form.rows)
        return self._rows

    def within(self, lower: Floats, upper: Floats) -> "Program":
        """With other bounds on the columns."""
        form, cols = self.form, self.form.cols
        lower = np.concatenate((lower, form.lower[cols:]))
        upper = np.concatenate((upper, form.upper[cols:]))
        return replace(self, form=replace(form, lower=lower, upper=upper))

    def with_cost(self, cost: Floats, offset: float) -> "Program":
        return replace(self, form=replace(self.form, cost=cost, offset=offset))

    def with_rows(self, rows: Compressed, lower: Floats, upper: Floats) -> "Program":
        """With these rows in place of its own."""
        form, cols = self.form, self.form.cols
        lower = np.concatenate((form.lower[:cols], lower))
        upper = np.concatenate((form.upper[:cols], upper))
        columns = kernels.transpose(*rows, cols)
        changed = Form(len(rows[0]) - 1, cols, *columns, form.cost, lower, upper, form.offset)
        return Program(changed, self.is_whole, self.sets, rows)

    def with_more_rows(self, rows: Compressed, lower: Floats, upper: Floats) -> "Program":
        if not len(lower):
            return self
        (starts, indices, values), form = self.rows, self.form
        joined = (
            np.concatenate((starts[:-1], rows[0] + starts[-1])),
            np.concatenate((indices, rows[1])),
            np.concatenate((values, rows[2])),
        )
        lower = np.concatenate((form.lower[form.cols :], lower))
        return self.with_rows(joined, lower, np.concatenate((form.upper[form.cols :], upper)))
