cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.linalg cimport exact
from adaptive_lp.presolve.lines cimport SparseLines

cdef int REDUNDANT_ROW, SINGLETON_ROW, FORCING_ROW, DUPLICATE_ROW
cdef int FIXED_COLUMN, LOOSE_COLUMN, SLACK_COLUMN, DUPLICATE_COLUMN, SUBSTITUTION, DOUBLETON

@cython.final
cdef class Journal:
    cdef list owner
    cdef readonly object kinds
    cdef readonly int steps, cols
    cdef native.Bytes kind, inherited
    cdef native.Ints entry, partner, start, other
    cdef native.Floats factor, partner_lower, partner_upper, value, lower, upper, cost

    cdef int record(self, int kind, int entry, int partner, double factor) noexcept nogil
    cdef seal(self, SparseLines lines, native.Floats lower, native.Floats upper, native.Floats cost)
    cdef double dot(self, int e, native.Floats vector) noexcept nogil
    cdef void add(self, int e, double multiple, native.Floats vector) noexcept nogil

@cython.final
cdef class Point:
    cdef list owner
    cdef native.Floats value, estimate
    cdef native.Bytes basis
