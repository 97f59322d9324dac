cimport cython
from libc.math cimport fabs as abs

from adaptive_lp cimport _native as native
from adaptive_lp.engine.state cimport State

cdef double TIED_STEP


@cython.final
cdef class Plan:
    cdef list owner
    cdef State state
    cdef native.Floats value
    cdef readonly double residual, objective
    cdef public double step

    cpdef begin(self, start)
    cpdef hold_pseudoplan_near(self)
    cpdef bint is_feasible(self) noexcept nogil
    cpdef long longest_step(self, bint breaks_ties) noexcept nogil
    cpdef void advance(self) noexcept nogil
    cpdef columns(self)
