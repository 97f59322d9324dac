"""Turns the answer to a presolved LP into one for the original, and verifies it there."""

import numpy as np

from adaptive_lp.core import scans
from adaptive_lp.core.form import Form, Solution
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.core.tolerances import FAR, REACH
from adaptive_lp.engine.driver import Engine
from adaptive_lp.monitor import STOPPED, Monitor
from adaptive_lp.presolve import Reduction
from adaptive_lp.proof.best_known import BestKnown, Verdict
from adaptive_lp.result import Status


def postsolve(
    verdict: Verdict, reduction: Reduction, best: BestKnown, monitor: Monitor
) -> Verdict | Solution | None:
    """Restores the presolved problem's verdict to the original problem, which `best` holds.

    Returns:
        The original's verdict, if it can be proven. Otherwise the original must be solved: from
            the solution that is returned, or from cold after None.
    """
    small, status = verdict.best, verdict.status
    if status in (Status.INFEASIBLE, Status.UNBOUNDED, Status.NUMERICAL_ERROR):
        return None
    if status is Status.EPSILON_OPTIMAL and best.is_close_enough():  # by a guess
        return Verdict(status, best, best.form.empty_support())
    x = small.form.default_start() if small.x is None else small.x
    potentials = np.zeros(small.form.rows) if small.potentials is None else small.potentials
    restored = reduction.restore(Solution(x, potentials, verdict.basis))
    if status is Status.OPTIMAL:
        if _is_blown_up(best, restored.x):
            return None
        if (proof := _proof_of_optimum(best, restored, monitor)) is not None:
            return Verdict(status, proof, restored.basis)
    best.offer_plan(restored.x)
    best.offer_potentials(restored.potentials)
    if status in STOPPED or (status is not Status.OPTIMAL and best.is_close_enough()):
        status = status if status in STOPPED else Status.EPSILON_OPTIMAL
        return Verdict(status, best, _repaired(best.form, restored.basis))
    return restored


def _proof_of_optimum(best: BestKnown, restored: Solution, monitor: Monitor) -> BestKnown | None:
    # Undoing leaves rounding on the rows outside the support.
    potentials = scans.zeroed_where(restored.basis, best.form.cols, restored.potentials)
    proof = best.proof_of(restored.x, potentials)
    if proof is None or proof.is_sharp(restored.basis):
        return proof
    return _refined(proof, restored, monitor)


def _refined(proof: BestKnown, solution: Solution, monitor: Monitor) -> BestKnown:
    """Returns the proof recomputed from its support, or the given one if that does not verify."""
    engine = Engine(proof.form, "auto")
    engine.set_support(solution.basis)
    engine.begin(monitor, proof, proof.audit.clipped(solution.x))
    engine.tighten()
    engine.recompute()
    support = engine.support
    if not np.array_equal(support.basis(), solution.basis):
        return proof
    known = BestKnown(proof.form, proof.options, proof.audit)
    potentials = support.potentials()
    return (
        known.proof_of(support.pseudoplan(), potentials)
        or known.proof_of(solution.x, potentials)
        or proof
    )


def _is_blown_up(best: BestKnown, x: Floats) -> bool:
    """Whether the restored plan is so large beside the data that its rows are lost in rounding.

    Substitutions can run a recurrence in its unstable direction. The support of such a plan is no
    place to go on from.
    """
    audit = best.audit
    if scans.is_below(x, REACH * min(audit.largest_bound(), REACH)):
        return False
    if audit.check_plan(x) <= best.tolerance and audit.bare_breach <= best.tolerance:
        return False
    demanded = np.abs(np.clip(0.0, best.form.lower, best.form.upper)).max()
    return not scans.is_below(x, REACH * max(demanded, min(audit.largest_bound(), FAR)))


def _repaired(form: Form, basis: Bytes) -> Bytes:
    """Returns a nonsingular support. Short of the optimum, a restored one may be singular."""
    if not basis[: form.cols].any() and basis[form.cols :].all():
        return basis
    engine = Engine(form, "auto")
    engine.set_support(basis, np.ones(len(basis)))
    return engine.support.basis()
