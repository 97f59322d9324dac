"""The way between a reduced, scaled program and the one that it came from."""

from dataclasses import dataclass, field, replace

import numpy as np

from adaptive_lp.core.form import Form, Solution
from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.integer import whole
from adaptive_lp.integer.incumbent import Lattice
from adaptive_lp.integer.program import Program
from adaptive_lp.linalg import scaling
from adaptive_lp.presolve import Reduction

WIDEST_UNIT = 2.0**10


@dataclass(frozen=True, slots=True)
class Space:
    """Each step is a reduction, or the units of the columns.

    The user's objective is `cost_unit · (cᵀx + offset)`, with the program's own costs and offset.
    """

    steps: tuple[Reduction | Floats, ...] = ()
    cost_unit: float = 1.0
    lattice: Lattice = field(default_factory=Lattice)

    def after(self, step: Reduction | Floats) -> "Space":
        return replace(self, steps=(*self.steps, step))

    def lift(self, x: Floats) -> Floats:
        for step in reversed(self.steps):
            if isinstance(step, Reduction):
                form = step.form
                is_inside = np.ones(form.cols + form.rows, np.uint8)
                x = step.restore(Solution(x, np.zeros(form.rows), is_inside)).x
            else:
                x = x * step
        return x

    def project(self, x: Floats) -> Floats:
        """The values of the columns that are left. They need not be a plan."""
        for step in self.steps:
            x = x[step.kept_cols()] if isinstance(step, Reduction) else x / step
        return x

    def kept_since(self, earlier: "Space", cols: int) -> Ints:
        """The place that each column had in an earlier space, which had so many."""
        kept = np.arange(cols, dtype=np.int32)
        for step in self.steps[len(earlier.steps) :]:
            kept = kept[step.kept_cols()] if isinstance(step, Reduction) else kept
        return kept

    def with_lattice_of(self, program: Program) -> "Space":
        form = program.form
        step = self.cost_unit * whole.step_of_costs(form.cost, program.is_whole)
        if step <= 1.001 * self.lattice.step:
            return self
        return replace(self, lattice=Lattice(step, self.cost_unit * form.offset))


def scaled(program: Program, space: Space) -> tuple[Program, Space]:
    """With entries and costs near one, by powers of two. Whole columns keep their units."""
    form, is_whole = program.form, program.is_whole.view(np.bool_)
    row_units, units = np.ones(form.rows), np.ones(form.cols)
    values = form.values
    if not is_whole.all():
        scaling.find_factors(form.starts, form.indices, values, row_units, units)
        if is_whole.any():
            units /= _typical(units[is_whole])
        reach = np.maximum(-form.lower[: form.cols], form.upper[: form.cols])
        widest = np.exp2(np.ceil(np.log2(np.clip(reach, 1.0, WIDEST_UNIT))))
        units = np.where(is_whole, 1.0, np.clip(units, WIDEST_UNIT**-2, widest))
        values = values * np.repeat(units, np.diff(form.starts))
        space = space.after(units)
    least, most = np.full(form.rows, np.inf), np.zeros(form.rows)
    sizes = np.abs(values)
    np.minimum.at(least, form.indices, sizes)
    np.maximum.at(most, form.indices, sizes)
    middle = np.sqrt(
        np.maximum(least, 1e-8 * most) * most, where=most > 0.0, out=np.ones(form.rows)
    )
    row_units = np.exp2(np.log2(middle).round())
    cost = form.cost * units
    cost_unit = _typical(np.abs(cost[cost != 0.0]))
    entry_units = np.concatenate((units, row_units))
    changed = Form(
        *(form.rows, form.cols, form.starts, form.indices, values / row_units[form.indices]),
        *(cost / cost_unit, form.lower / entry_units, form.upper / entry_units),
        form.offset / cost_unit,
    )
    space = replace(space, cost_unit=space.cost_unit * cost_unit)
    return Program(changed, program.is_whole, program.sets), space


def _typical(sizes: Floats) -> float:
    return float(2.0 ** round(np.log2(sizes).sum() / len(sizes))) if len(sizes) else 1.0
