cimport cython

from adaptive_lp.guess.guided_run cimport reach_verdict
from adaptive_lp.guess.interior_choice cimport InteriorChoice
from adaptive_lp.proof.best_known cimport BestKnown, Verdict

cdef object _EPSILON_OPTIMAL, _NUMERICAL_ERROR
cdef tuple _SPOILS_ENGINE


@cython.final
cdef class Pipeline:
    cdef public object engine, basis, point, dustless, potentials
    cdef bint is_precise

    @cython.locals(verdict=Verdict)
    cpdef Verdict solve(
        self, BestKnown best, monitor, guess=*, basis=*, bint may_presolve=*, potentials=*
    )
    @cython.locals(verdict=Verdict)
    cdef Verdict _solve_with_care(
        self, BestKnown best, monitor, advice, bint may_presolve, bint is_last_try=*
    )
    cdef Verdict _solve_once(self, BestKnown best, monitor, advice, bint may_presolve)
    cdef Verdict _solve_warm(self, BestKnown best, monitor, advice, bint may_presolve)
    cdef Verdict _solve_afresh(self, BestKnown best, monitor, guess, bint may_presolve)
    cdef Verdict _solve_unless_poor(self, BestKnown best, monitor, guess)
    cdef Verdict _solve_directly(self, BestKnown best, monitor, guess, InteriorChoice choice=*)
    cdef Verdict _solve_presolved(self, BestKnown best, monitor, guess)
    cdef Verdict _sift(self, BestKnown best, monitor, InteriorChoice choice, guess)
    cdef _start(self, BestKnown best, advice)
    cdef _new_engine(self, form, monitor, advice, guess)
    cdef Verdict _iterate(self, BestKnown best, monitor, InteriorChoice choice, advice, guess=*)
