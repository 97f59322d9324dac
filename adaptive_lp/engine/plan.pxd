cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.engine.working_support cimport WorkingSupport

cdef double TIED_STEP


@cython.final
cdef class Plan:
    cdef list owner
    cdef WorkingSupport support
    cdef native.Floats value
    cdef readonly double residual, objective
    cdef public double step

    cpdef double largest(self)
    cpdef begin(self, start)
    cpdef hold_pseudoplan_near(self)
    cpdef bint is_feasible(self) noexcept nogil
    cpdef long longest_step(self, bint breaks_ties) noexcept nogil
    cpdef void advance(self) noexcept nogil
    cpdef columns(self)
