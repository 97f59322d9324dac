"""An answer that fails its check is sought again, and is never passed off as optimal."""

import pytest
from oracle import assert_right
from samples import worked_example

from adaptive_lp import Status, solve
from adaptive_lp.engine.driver import Engine
from adaptive_lp.linear import exact_lp, pipeline, refinement, retry, widening


def spoil_proofs(monkeypatch, is_spoilt):
    class SpoiltEngine(Engine):
        def is_proven_optimal(self):
            return not is_spoilt(self) and Engine.is_proven_optimal(self)

    for module in (pipeline, retry, refinement, widening):
        monkeypatch.setattr(module, "Engine", SpoiltEngine)


@pytest.mark.parametrize("failures", [1, 2])
def test_a_failed_engine_is_followed_by_a_more_careful_one(failures, monkeypatch):
    engines = []

    def is_among_the_first(engine):
        if engine not in engines:
            engines.append(engine)
        return engines.index(engine) < failures

    spoil_proofs(monkeypatch, is_among_the_first)
    problem = worked_example()
    assert_right(problem, solve(problem, presolve=False), ("optimal", 63))
    assert len(engines) == failures + 1
    assert engines[-1].support.factors.threshold > engines[0].support.factors.threshold


def test_exact_arithmetic_follows_engines_that_all_fail(monkeypatch):
    spoil_proofs(monkeypatch, lambda engine: True)
    assert_right(worked_example(), solve(worked_example()), ("optimal", 63))


def test_with_no_proof_the_status_says_so_and_the_best_plan_is_kept(monkeypatch):
    spoil_proofs(monkeypatch, lambda engine: True)
    monkeypatch.setattr(exact_lp, "MOST_WORK", 0)
    result = solve(worked_example())
    assert result.status == Status.NUMERICAL_ERROR
    assert "Choose units" in result.message
    assert result.objective == pytest.approx(63)
