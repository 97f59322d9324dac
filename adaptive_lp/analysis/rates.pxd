cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.linalg.factors cimport Factors
from adaptive_lp.linalg.vector cimport Vector

cdef double NOISE


@cython.final
cdef class Rates:
    cdef list owner
    cdef readonly tuple room
    cdef native.Floats value_fall, value_rise, dual_fall, dual_rise, fall, rise, unit
    cdef Factors factors
    cdef Vector column

    @cython.locals(q=long)
    cpdef test_columns(self, list held)
    @cython.locals(largest=double, per_rate=double)
    cdef void _test_column(self, long q) noexcept nogil
