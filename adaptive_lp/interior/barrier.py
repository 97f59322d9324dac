"""Primal-dual steps along the central path of the interval form.

Each finite bound is a *side*, with a slack s > 0 and a price z > 0. A step is Newton's for
Āv = 0, slacks that match v, estimates that match the prices, and s·z = μ on every side, while μ
falls. The predictor and the corrector are Mehrotra's (1992). Further correctors pull
outlying products s·z back towards μ, so that the step can be longer (Gondzio, 1996).
"""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.native import Floats
from adaptive_lp.core.tolerances import FAR
from adaptive_lp.interior import newton as equations
from adaptive_lp.interior.newton import NewtonSystem
from adaptive_lp.monitor import Monitor

LEAST_DIAGONAL = 1e-12  # keeps the normal equations within the reach of double precision
FREE_DIAGONAL = 1e-3
BAND = 10.0  # products within this factor of the target need no correction
LEAST_SHARE = 0.9  # of the way to the boundary
SHORT_STEP = 0.1
LEAST_SHIFT = 1e-2  # of the first slacks and prices
FIRST_BAND = 3.0  # the first products lie within this factor of their mean


class Direction:
    """A change of values, potentials, slacks and prices, with the longest steps that it allows."""

    def __init__(self, entries: int, rows: int, sides: int) -> None:
        self.owner: list[Any] = []
        self.value = native.floats(self.owner, np.zeros(entries))
        self.potential = native.floats(self.owner, np.zeros(rows))
        self.slack = native.floats(self.owner, np.zeros(sides))
        self.price = native.floats(self.owner, np.zeros(sides))
        self.aim = native.floats(self.owner, np.zeros(sides))  # the change of s·z that it is for
        self.primal_step = self.dual_step = 0.0


class Barrier:
    """The interior point, with `objective`, `bound`, `mu` and both errors in scaled units."""

    def __init__(self, newton: NewtonSystem, lower: Floats, upper: Floats, correctors: int) -> None:
        self.owner: list[Any] = []
        self.newton, self.correctors = newton, correctors
        self.scaled = self.newton.scaled
        self.rows, self.entries = self.scaled.rows, self.scaled.entries
        self.lower = native.floats(self.owner, lower)
        self.upper = native.floats(self.owner, upper)
        self.is_fixed = native.octets(self.owner, (~(lower < upper)).view(np.uint8))
        self.entry = native.ints(self.owner, np.empty(2 * self.entries, np.int32))
        self.sign = native.floats(self.owner, np.empty(2 * self.entries))  # +1 for a lower bound
        self.end = native.floats(self.owner, np.empty(2 * self.entries))
        self.sides = 0
        self.list_sides()
        self.value = native.floats(self.owner, np.zeros(self.entries))
        self.potential = native.floats(self.owner, np.zeros(self.rows))
        self.slack = native.floats(self.owner, np.zeros(self.sides))
        self.price = native.floats(self.owner, np.zeros(self.sides))
        self.inverse_slack = native.floats(self.owner, np.zeros(self.sides))
        self.inverse_price = native.floats(self.owner, np.zeros(self.sides))
        self.row_error = native.floats(self.owner, np.zeros(self.rows))
        self.slack_error = native.floats(self.owner, np.zeros(self.sides))
        self.price_error = native.floats(self.owner, np.zeros(self.entries))
        self.force = native.floats(self.owner, np.zeros(self.entries))
        self.direction = Direction(self.entries, self.rows, self.sides)
        self.trial = Direction(self.entries, self.rows, self.sides)
        self.mu = self.objective = self.bound = self.primal_error = self.dual_error = 0.0
        self.largest_value = 0.0
        # By entry: +1 if it seems to end on its lower bound, −1 on its upper, and 0 inside.
        self.leanings = np.zeros(self.entries)
        self.leaning = native.floats(self.owner, self.leanings)
        self.undecided = self.sides

    def list_sides(self) -> None:
        for j in range(self.entries):
            for k in range(2):
                end = self.upper[j] if k else self.lower[j]
                if abs(end) < native.INF and not self.is_fixed[j]:
                    self.entry[self.sides], self.end[self.sides] = j, end
                    self.sign[self.sides] = 1.0 - 2.0 * k
                    self.sides += 1

    def begin_near(self, x: Floats, potentials: Floats, depth: float = 1.0) -> None:
        """Starts from a rough guess, unscaled, whose slacks and prices are moved well inside.

        Each grows by `depth` times the mean of its kind. Prices then keep the products s·z alike.
        """
        self.load_guess(x, potentials)
        slacks, prices, near = 0.0, 0.0, 0.0
        for k in range(self.sides):
            j = self.entry[k]
            estimate = self.scaled.cost[j] - equations.priced(self.scaled, j, self.potential)
            is_boxed = native.one_if(self.upper[j] - self.lower[j] < native.INF)
            self.slack[k] = abs(self.value[j] - self.end[k])
            self.price[k] = max(self.sign[k] * estimate, 0.0) if is_boxed else abs(estimate)
            prices += self.price[k]
            if self.slack[k] < FAR:
                slacks, near = slacks + self.slack[k], near + 1.0
        slack_shift = depth * max(slacks / max(near, 1.0), LEAST_SHIFT)
        price_shift, mu = depth * max(prices / self.sides, LEAST_SHIFT), 0.0
        for k in range(self.sides):
            self.slack[k] += slack_shift
            mu += self.slack[k] * (self.price[k] + price_shift) / self.sides
        for k in range(self.sides):
            central = mu / self.slack[k]
            most = max(FIRST_BAND * central, self.price[k])
            self.price[k] = min(max(self.price[k] + price_shift, central / FIRST_BAND), most)
        self.measure()

    def load_guess(self, x: Floats, potentials: Floats) -> None:
        owner: list[Any] = []
        given, u = native.floats(owner, x), native.floats(owner, potentials)
        scaled, cols = self.scaled, self.entries - self.rows
        for i in range(self.rows):
            self.value[cols + i] = 0.0
        for j in range(cols):
            self.value[j] = given[j] / (scaled.unit[j] * scaled.value_scale)
            for p in range(scaled.start[j], scaled.start[j + 1]):
                self.value[cols + scaled.index[p]] += scaled.value[p] * self.value[j]
        for j in range(self.entries):
            if self.is_fixed[j]:
                self.value[j] = self.lower[j]
        for i in range(self.rows):
            self.potential[i] = u[i] * scaled.unit[cols + i] / scaled.cost_scale

    def measure(self) -> None:
        start, index, coefficient = self.scaled.start, self.scaled.index, self.scaled.value
        value, cost, potential = self.value, self.scaled.cost, self.potential
        row_error, price_error = self.row_error, self.price_error
        objective, bound, products = 0.0, 0.0, 0.0
        for i in range(self.rows):
            row_error[i] = 0.0
        for j in range(self.entries):
            estimate, amount = cost[j], value[j]
            for p in range(start[j], start[j + 1]):
                row_error[index[p]] -= amount * coefficient[p]
                estimate -= coefficient[p] * potential[index[p]]
            objective += cost[j] * amount
            if self.is_fixed[j]:
                bound += estimate * amount
                estimate = 0.0
            price_error[j] = estimate
        primal, dual, largest_value = 0.0, 0.0, 0.0
        for k in range(self.sides):
            j = self.entry[k]
            price_error[j] -= self.sign[k] * self.price[k]
            self.slack_error[k] = self.sign[k] * (value[j] - self.end[k]) - self.slack[k]
            primal = max(primal, abs(self.slack_error[k]))
            products += self.slack[k] * self.price[k]
            bound += self.sign[k] * self.price[k] * self.end[k]
        for i in range(self.rows):
            primal = max(primal, abs(row_error[i]))
        for j in range(self.entries):
            dual = max(dual, abs(price_error[j]))
            largest_value = max(largest_value, abs(value[j]))
        self.objective, self.bound, self.mu = objective, bound, products / max(self.sides, 1)
        self.primal_error, self.dual_error = primal, dual
        self.largest_value = largest_value

    def step(self, monitor: Monitor) -> None:
        self.set_diagonal()
        self.newton.factorise(monitor)
        thread = native.release_gil()
        target = self.predict_and_correct()
        native.acquire_gil(thread)
        for _ in range(self.correctors):
            monitor.check_clock()
            thread = native.release_gil()
            gain = self.centre(target)
            native.acquire_gil(thread)
            if gain > 0.0:
                self.direction, self.trial = self.trial, self.direction
            if gain < 0.05:
                break
        thread = native.release_gil()
        self.refine()
        self.advance()
        self.measure()
        native.acquire_gil(thread)

    def set_diagonal(self) -> None:
        """Sets the Newton equations' diagonal D to Σ z / s over each entry's sides.

        A free entry has no side, and is damped as if it had one about its own size away, or the
        usual size of an entry.
        """
        diagonal, usual = self.newton.diagonal, 0.0
        for j in range(self.entries):
            usual += abs(self.value[j]) / self.entries
        for j in range(self.entries):
            diagonal[j] = native.INF if self.is_fixed[j] else LEAST_DIAGONAL
            if self.lower[j] == -native.INF and self.upper[j] == native.INF:
                size = 1.0 + usual * usual + self.value[j] * self.value[j]
                diagonal[j] += FREE_DIAGONAL * min(self.mu / size, 1e-2)
        for k in range(self.sides):
            self.inverse_slack[k] = 1.0 / self.slack[k]
            self.inverse_price[k] = 1.0 / self.price[k]
            diagonal[self.entry[k]] += self.price[k] * self.inverse_slack[k]

    def predict_and_correct(self) -> float:
        """Sets `direction`, and returns the μ that it aims at."""
        slack, price, aim = self.slack, self.price, self.trial.aim
        for k in range(self.sides):
            aim[k] = -slack[k] * price[k]
        self.find(self.trial)
        self.foresee_sides()
        slack_move, price_move = self.trial.slack, self.trial.price
        primal, dual = min(self.trial.primal_step, 1.0), min(self.trial.dual_step, 1.0)
        products = 0.0
        for k in range(self.sides):
            products += (slack[k] + primal * slack_move[k]) * (price[k] + dual * price_move[k])
        fall = min(products / (self.mu * self.sides), 1.0)
        target = self.mu * fall * fall * fall
        # A very short predictor says little about the curvature, whose term would then blow μ up.
        trust = min(native.sqrt(primal * dual) / SHORT_STEP, 1.0)
        for k in range(self.sides):
            self.direction.aim[k] = aim[k] + target - trust * slack_move[k] * price_move[k]
        self.find(self.direction)
        return target

    def foresee_sides(self) -> None:
        """Predicts which bounds are active at the optimum, by Tapia's indicators (1980).

        The predictor takes shares off a side's slack and price that add up to one. Near the optimum
        it takes all of the one that ends at zero, whatever the units.
        """
        for j in range(self.entries):
            self.leaning[j] = 0.0
        self.undecided = 0
        for k in range(self.sides):
            share = -self.trial.slack[k] * self.inverse_slack[k]
            self.leaning[self.entry[k]] += self.sign[k] * native.one_if(share > 0.5)
            self.undecided += native.one_if(abs(share - 0.5) < 0.3)

    def centre(self, target: float) -> float:
        """Sets `trial` to a better centred direction, and returns how much further it goes."""
        slack_move, price_move = self.direction.slack, self.direction.price
        primal, dual = min(self.direction.primal_step, 1.0), min(self.direction.dual_step, 1.0)
        reached = primal + dual
        if reached > 1.8:
            return 0.0
        primal, dual = min(1.1 * primal + 0.2, 1.0), min(1.1 * dual + 0.2, 1.0)
        low, high = target / BAND, target * BAND
        for k in range(self.sides):
            product = (self.slack[k] + primal * slack_move[k]) * (
                self.price[k] + dual * price_move[k]
            )
            pull = max(min(max(product, low), high) - product, -high)
            self.trial.aim[k] = self.direction.aim[k] + pull
        self.find(self.trial)
        return min(self.trial.primal_step, 1.0) + min(self.trial.dual_step, 1.0) - reached

    def find(self, direction: Direction) -> None:
        self.load_force(direction)
        self.newton.solve(self.force, self.row_error, direction.value, direction.potential)
        self.complete(direction)

    def load_force(self, direction: Direction) -> None:
        force = self.force
        for j in range(self.entries):
            force[j] = -self.price_error[j]
        for k in range(self.sides):
            pull = direction.aim[k] - self.price[k] * self.slack_error[k]
            force[self.entry[k]] += self.sign[k] * pull * self.inverse_slack[k]

    def complete(self, direction: Direction) -> None:
        primal, dual = 1e-30, 1e-30
        for k in range(self.sides):
            slack_move = self.sign[k] * direction.value[self.entry[k]] + self.slack_error[k]
            price_move = (direction.aim[k] - self.price[k] * slack_move) * self.inverse_slack[k]
            direction.slack[k], direction.price[k] = slack_move, price_move
            primal = max(primal, -slack_move * self.inverse_slack[k])
            dual = max(dual, -price_move * self.inverse_price[k])
        direction.primal_step, direction.dual_step = 1.0 / primal, 1.0 / dual

    def refine(self) -> None:
        self.load_force(self.direction)
        allowed = max(0.01 * self.primal_error, 1e-10, 1e-15 * self.largest_value)
        move, turn = self.direction.value, self.direction.potential
        self.newton.refine(self.force, self.row_error, move, turn, allowed)
        self.complete(self.direction)

    def advance(self) -> None:
        """Takes the step, and stops further short of the boundary the shorter the step is."""
        primal, dual = self.direction.primal_step, self.direction.dual_step
        share = LEAST_SHARE + (0.9995 - LEAST_SHARE) * min(primal, dual, 1.0)
        primal, dual = min(share * primal, 1.0), min(share * dual, 1.0)
        for j in range(self.entries):
            self.value[j] += 0.0 if self.is_fixed[j] else primal * self.direction.value[j]
        for i in range(self.rows):
            self.potential[i] += dual * self.direction.potential[i]
        for k in range(self.sides):
            self.slack[k] += primal * self.direction.slack[k]
            self.price[k] += dual * self.direction.price[k]

    def columns(self) -> Floats:
        """Returns the values of the columns, unscaled."""
        return self.scaled.unscaled_columns(self.value)

    def potentials(self) -> Floats:
        """Returns the potentials, unscaled."""
        return self.scaled.unscaled_potentials(self.potential)
