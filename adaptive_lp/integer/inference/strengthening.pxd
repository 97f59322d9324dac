cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.integer cimport whole

cdef double FAR, INTEGRALITY, ROUNDING


@cython.final
cdef class Strengthening:
    cdef list owner
    cdef public object program, values, flags, lowers, uppers
    cdef public long rows, cols, changes
    cdef native.Ints start, index
    cdef native.Floats value, lower, upper
    cdef native.Bytes is_whole
    cdef public bint is_infeasible

    cpdef void round_sides(self) noexcept nogil
    cdef double multiple_below(self, double side, double step) noexcept nogil
    cpdef void tighten_coefficients(self) noexcept nogil
    cdef double tightened_side(self, long i, double sign, double side) noexcept nogil
    cdef double worst(self, long p, double sign) noexcept nogil
    cpdef void find_whole_columns(self) noexcept nogil
