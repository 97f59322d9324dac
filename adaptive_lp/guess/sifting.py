"""Sifting, for far more columns than rows: solves with a working set, and adds what it lacks.

The other columns rest at a bound, so each plan of the small problem is a plan of the full one. Its
potentials u price all columns in one pass, and those whose estimate c − Aᵀu has the wrong sign join
the set (Bixby, Gregory, Lustig, Marsten and Shanno, 1992).

First-order steps on changing working sets give the first set, and the potentials that its support
is grown from. A start from the user takes their place, unless it proves poor.
"""

import math
from dataclasses import replace

import numpy as np

from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.engine.driver import Engine
from adaptive_lp.engine.reporter import EngineReporter
from adaptive_lp.guess import offers, polishing, stepping
from adaptive_lp.guess.column_pricer import ColumnPricer
from adaptive_lp.guess.crossover import Guess
from adaptive_lp.guess.fallback import with_fallback
from adaptive_lp.guess.first_order import FirstOrder
from adaptive_lp.guess.guided_run import reach_verdict
from adaptive_lp.guess.interior_choice import InteriorChoice
from adaptive_lp.guess.trial import PoorStart, Trial
from adaptive_lp.guess.trigger import Forecast, InteriorIsDue
from adaptive_lp.linalg import kernels
from adaptive_lp.monitor import Monitor, Standing, Stop
from adaptive_lp.proof.best_known import BestKnown, Verdict, exact_best_known
from adaptive_lp.result import Status

MOST_ROUNDS = 100
PATIENT_ROUNDS = 4  # after which each round adds twice as many columns as the last
MOST_WARM_ROUNDS = 12
STEPS_A_ROUND = 60
INTERIOR_PATIENCE = 0.4  # of the cost of interior steps, that sifting may take undisturbed
POOR_GAIN = 0.02  # of a start's cost: one that changes by more, with many columns wanted, is poor
TRIAL_SHARE = 0.5  # of the first-order steps' work, that a start may take in their place
COLUMNS_A_ROW = 3  # in the first working set, so that no row is left without any


def pays_to_sift(form: Form) -> bool:
    """Whether the problem is wide, and few of its columns need to leave their cheapest bound.

    With very few rows, long steps finish in fewer passes over the matrix than sifting takes.
    """
    is_wide = form.rows > 3 and form.cols >= max(8 * form.rows, 3000)
    return is_wide and _least_moves(form) <= _working_size(form)


def _working_size(form: Form) -> int:
    return 3 * max(form.rows, math.isqrt(form.cols))


def _least_moves(form: Form) -> float:
    """Returns a lower bound on how many columns any plan has away from the cheapest corner."""
    cols, activity = form.cols, np.zeros(form.rows)
    widest = float((form.upper[:cols] - form.lower[:cols]).max())
    if not 0.0 < widest < math.inf or len(form.values) == 0:
        return 0.0
    corner = stepping.cheapest_corner(form)
    kernels.combine_lines(form.starts, form.indices, form.values, corner, activity)
    miss = np.maximum(form.lower[cols:] - activity, activity - form.upper[cols:]).max()
    return float(miss / (widest * max(form.values.max(), -form.values.min())))


class Unsuited(Exception):
    """Raised when most columns would have to be in the working set."""


class WorkingSetReporter(EngineReporter):
    """Hides the bound of a working set's problem, which does not hold for the full one."""

    def figures(self, best: BestKnown) -> tuple[float | None, float]:
        return super().figures(best)[0], -math.inf


class Sifting:
    """One solve by sifting. `x`, `potentials` and `basis` are for the full problem."""

    def __init__(self, best: BestKnown, monitor: Monitor, choice: InteriorChoice) -> None:
        self.form = form = best.form
        self.best, self.monitor, self.choice = best, monitor, choice
        self.spent = 0.0  # on the parts that are solved
        self.pricer = ColumnPricer(form)
        self.x = stepping.cheapest_corner(form)
        self.potentials = np.zeros(form.rows)
        self.basis = form.empty_support()
        self.weights = np.ones(form.cols + form.rows)
        self.size = _working_size(form)
        self.certificate: Floats | None = None
        self.trial: Trial | None = None
        self.may_find_plan = True  # until a guess could not be made one

    def solve(self, guess: Guess | None) -> Verdict | None:
        """Returns the verdict; None if sifting does not suit, or interior steps have become due

        NUMERICAL_ERROR means that the engine must go on from the verdict, with every column.
        """
        try:
            status = with_fallback(self.best, self.monitor, lambda: self.sift(guess), guess is None)
        except (InteriorIsDue, Unsuited):
            return None
        except Stop as stop:
            status = stop.status
        except KeyboardInterrupt:
            status = Status.INTERRUPTED
        if status not in (Status.OPTIMAL, Status.EPSILON_OPTIMAL):
            self.best.settle()
            self.best.offer_potentials(self.potentials)
        return Verdict(status, self.best, self.basis, self.certificate)

    def sift(self, guess: Guess | None) -> Status:
        self.monitor.follow(lambda: Standing(self.x, self.potentials))
        if guess is not None and (status := self.solve_from(guess)) is not None:
            return status
        columns = self.warm_up()
        return self.solve_parts(columns, Guess(self.x[columns], self.potentials, is_rough=True))

    def solve_from(self, guess: Guess) -> Status | None:
        """Sifts from the user's guess. If that proves poor, forgets it and returns None."""
        corner, self.x = self.x, self.best.audit.clipped(guess.x)
        if guess.potentials is not None:
            self.potentials = guess.potentials
        columns, moved = self.first_columns(), np.flatnonzero(self.x != corner)
        if len(moved) <= self.size:
            columns = np.union1d(columns, moved).astype(np.int32)
        part_work = stepping.step_work(self.pricer.restricted(columns, self.x))
        warm_up_work = self.warm_rounds() * STEPS_A_ROUND * part_work
        self.trial = Trial(guess, self.choice, TRIAL_SHARE * warm_up_work)
        try:
            return self.solve_parts(columns, replace(guess, x=self.x[columns]))
        except PoorStart:
            self.trial, self.spent, guess.is_on_trial = None, 0.0, False
            self.x, self.potentials = corner, np.zeros(self.form.rows)
            self.basis = self.form.empty_support()
            self.weights.fill(1.0)
            return None

    def first_columns(self) -> Ints:
        margins = self.pricer.margins(self.x, self.potentials, 1.0)
        self.pricer.favour_each_row(margins, COLUMNS_A_ROW)
        return _smallest(margins, self.size)

    def warm_rounds(self) -> int:
        return min(MOST_WARM_ROUNDS, 2 + self.form.rows // 40)

    def warm_up(self) -> Ints:
        """Returns the first working set."""
        columns, balance = self.first_columns(), 0.0
        rounds = self.warm_rounds()
        done = 0
        while done < rounds or (done < 2 * rounds and self.best.is_near()):
            part = self.pricer.restricted(columns, self.x)
            method = FirstOrder(part, self.x[columns], self.potentials, balance)
            if not stepping.take_steps(
                method, part, STEPS_A_ROUND, self.monitor, done * STEPS_A_ROUND
            ):
                break
            self.x[columns], self.potentials, balance = method.x, method.potentials, method.balance
            margins = self.pricer.margins(self.x, self.potentials, 1.0)
            if done == 0 and 2 * np.count_nonzero(margins < 0.0) > self.form.cols:
                raise Unsuited
            self.try_to_stop(float(part.cost @ method.x) + part.offset)
            columns = _smallest(margins, self.size)
            done += 1
        return columns

    def try_to_stop(self, objective: float) -> None:
        """Tries to prove a gap within ε, but only once that is in sight, as the proof is costly."""
        if self.may_find_plan and self.pricer.loss < self.best.allowed_gap(objective):
            self.may_find_plan = polishing.repair_plan(self.best, self.x, self.monitor)
            polishing.repair_potentials(self.best, self.potentials, self.monitor)
            offers.stop_if_close_enough(self.best)

    def solve_parts(self, columns: Ints, guess: Guess) -> Status:
        """Solves on a growing working set until no column prices in. `guess` starts the first."""
        batch, first_cost = max(self.size // 3, 1), float(self.form.cost @ self.x)
        for turn in range(MOST_ROUNDS):
            verdict = self.solve_part(columns, guess if turn == 0 else None)
            if verdict.status is Status.UNBOUNDED:
                return self.lift_ray(columns, verdict)
            if verdict.status not in (Status.OPTIMAL, Status.INFEASIBLE):
                return verdict.status
            margins = self.pricer.margins(self.x, self.potentials, 1.0)
            margins[columns] = np.inf
            if guess.is_on_trial and np.count_nonzero(margins < 0.0) > self.size:
                if abs(first_cost - self.form.cost @ self.x) > POOR_GAIN * abs(first_cost):
                    raise PoorStart
            if (farkas := verdict.certificate) is not None:
                # The columns that spoil the certificate, in the order that a dual step meets them.
                rates = self.pricer.margins(self.x, farkas, 0.0)
                rates[columns] = 0.0
                margins = np.where(rates < 0.0, margins / -rates, np.inf)
                if not (margins < np.inf).any():
                    self.certificate = farkas
                    is_proof = self.best.audit.proves_infeasible(farkas)
                    return Status.INFEASIBLE if is_proof else Status.NUMERICAL_ERROR
            elif (margins < 0.0).any():
                self.may_find_plan = True
                self.try_to_stop(verdict.best.objective)
            else:
                return self.prove_optimal()
            if farkas is not None or turn >= PATIENT_ROUNDS:
                batch = min(2 * batch, self.form.cols)
            columns = np.sort(np.concatenate((columns, _smallest(margins, batch))))
        return Status.NUMERICAL_ERROR

    def solve_part(self, columns: Ints, guess: Guess | None) -> Verdict:
        part = self.pricer.restricted(columns, self.x)
        rows = np.arange(self.form.cols, len(self.basis), dtype=np.int32)
        entries: Ints = np.concatenate((columns, rows))
        engine, best = Engine(part, "auto"), exact_best_known(part, self.best.options)
        engine.reporter = WorkingSetReporter(engine.scaled, engine.support, engine.plan)
        if guess is None:
            engine.set_support(self.basis[entries], self.weights[entries])
        start = best.audit.clipped(self.x[columns])
        forecast = Forecast(engine, 10.0 * stepping.step_work(self.form))
        engine.after_work_share = lambda: self.weigh_interior_steps(engine, forecast)
        if self.trial is not None:
            self.trial.watch(engine, guess)
        verdict = reach_verdict(engine, self.monitor, best, start, guess)
        self.spent += engine.support.factors.work
        if self.trial is not None:
            self.trial.take_stock()
        self.basis[entries], self.weights[entries] = verdict.basis, engine.support.weights()
        best = verdict.best
        if best.potentials is not None:
            self.potentials = best.potentials
        if best.x is not None:
            self.x[columns] = best.x
            self.best.offer_plan(self.x.copy())
        elif verdict.status is Status.INFEASIBLE:
            self.x[columns] = best.audit.clipped(engine.support.pseudoplan())
        return verdict

    def weigh_interior_steps(self, engine: Engine, forecast: Forecast) -> None:
        """The first support is left to grow, as its last dense steps would mislead the forecast."""
        if not (engine.is_warm and forecast.update()):
            return
        spent, foreseen = self.spent + forecast.spent, forecast.left * forecast.foreseen
        if self.choice.weigh(spent, foreseen, INTERIOR_PATIENCE):
            raise InteriorIsDue

    def lift_ray(self, columns: Ints, verdict: Verdict) -> Status:
        self.certificate = np.zeros(self.form.cols)
        self.certificate[columns] = verdict.certificate
        return Status.NUMERICAL_ERROR if self.best.x is None else Status.UNBOUNDED

    def prove_optimal(self) -> Status:
        proof = self.best.proof_of(self.x, self.potentials)
        if proof is None:
            return Status.NUMERICAL_ERROR
        self.best = proof
        return Status.OPTIMAL


def _smallest(margins: Floats, count: int) -> Ints:
    """Returns the sorted indices of every margin of −∞, and of the `count` least finite ones."""
    count += int(np.count_nonzero(margins == -np.inf))
    chosen = (
        np.argpartition(margins, count)[:count] if count < len(margins) else np.arange(len(margins))
    )
    return np.sort(chosen[margins[chosen] < np.inf]).astype(np.int32)
