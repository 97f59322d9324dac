cimport cython
from libc.math cimport fabs as abs

from adaptive_lp cimport _native as native

cdef double CANCELLED


@cython.final
cdef class Sieve:
    cdef list owner
    cdef object form
    cdef long rows, cols
    cdef native.Ints start, index
    cdef native.Floats value, cost, lower, upper, inverse_length
    cdef readonly double loss

    cpdef margins(self, point, potentials, double cost_share)
    cpdef favour_each_row(self, margins, long count)
    cpdef restricted(self, columns, point)
