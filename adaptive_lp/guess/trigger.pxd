cimport cython

from adaptive_lp.engine.driver cimport Engine
from adaptive_lp.guess.interior_choice cimport InteriorChoice


@cython.final
cdef class Forecast:
    cdef Engine engine
    cdef readonly double pace, spent, foreseen, left
    cdef double interval, longest, first_work, work, most_wrong
    cdef long long iterations


@cython.final
cdef class GuessTrigger:
    cdef Engine engine
    cdef InteriorChoice choice
    cdef Forecast forecast
    cdef object form, early
    cdef bint is_warm, may_repair
    cdef long guesses, steps
    cdef double step_work, gap_to_beat, spent_at_guess, grace
