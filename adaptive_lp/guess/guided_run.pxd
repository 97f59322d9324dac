from adaptive_lp.engine.driver cimport Engine
from adaptive_lp.guess.interior_choice cimport InteriorChoice
from adaptive_lp.guess.trigger cimport GuessTrigger
from adaptive_lp.proof.best_known cimport BestKnown, Verdict

cpdef Verdict reach_verdict(
    Engine engine, monitor, BestKnown best, start, guess=*, InteriorChoice choice=*
)
cpdef _optimise(Engine engine, guess, InteriorChoice choice)
