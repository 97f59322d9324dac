cimport cython
from libc.math cimport fabs as abs

from adaptive_lp cimport _native as native

cdef double SLIGHT


@cython.final
cdef class Repair:
    cdef list owner
    cdef object form
    cdef long rows, cols
    cdef native.Ints start, index
    cdef native.Floats value, cost, lower, upper

    cpdef plan(self, point)
    cdef bint is_plan(self, native.Floats z) noexcept nogil
    cdef inline double need(self, long i, double direction, native.Floats z) noexcept nogil
    cdef double room(self, long j, double sign, native.Floats x, native.Floats z) noexcept nogil
    cdef void mend_rows(self, long j, double sign, native.Floats x, native.Floats z) noexcept nogil
    cdef void move(self, long j, double amount, native.Floats x, native.Floats z) noexcept nogil
    cpdef potentials(self, potentials)
    cdef void shrink_for(self, long j, native.Floats u) noexcept nogil
    cdef double nearest_multiple(self, native.Floats u) noexcept nogil
