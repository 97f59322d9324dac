"""The arrays of a `Form`, as compiled loops read them."""

from typing import Any

from adaptive_lp.core import native
from adaptive_lp.core.form import Form


class FormView:
    def __init__(self, form: Form) -> None:
        self.owner: list[Any] = []
        self.form, self.rows, self.cols = form, form.rows, form.cols
        self.start = native.ints(self.owner, form.starts)
        self.index = native.ints(self.owner, form.indices)
        self.value = native.floats(self.owner, form.values)
        self.cost = native.floats(self.owner, form.cost)
        self.lower = native.floats(self.owner, form.lower)
        self.upper = native.floats(self.owner, form.upper)
