cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.engine.pivot_row cimport PivotRow
from adaptive_lp.engine.working_support cimport WorkingSupport

cdef double ACCEPTABLE_SHARE


@cython.final
cdef class DualStep:
    cdef list owner
    cdef WorkingSupport support
    cdef PivotRow row
    cdef native.Ints place
    cdef native.Floats breakpoint, drop
    cdef public bint is_long
    cdef public double tie_share
    cdef long entering, flips
    cdef double alpha, length

    cdef bint choose(self, double sign, double slope, double least_alpha, double longest) noexcept nogil
    cdef long find_candidates(self, double sign, double least_alpha) noexcept nogil
    cdef long find_breakpoints(self, double sign, double slope, long candidates) noexcept nogil
    cdef long pass_breakpoints(self, long count, double slope) noexcept nogil
    cdef long bring_forward(self, long first, long last, double split, bint with_ties) noexcept nogil
    cdef double total_drop(self, long first, long last) noexcept nogil
    cdef void settle(self, long passed, long count) noexcept nogil
    cdef void list_flips(self, long passed, long stopper) noexcept nogil
