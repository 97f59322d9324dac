cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.linalg.lines cimport Lines


@cython.final
cdef class Triangle:
    cdef list owner
    cdef long words
    cdef Lines columns, rows
    cdef native.Words busy_columns, busy_rows

    cdef bint complete(self, long size, long spare) noexcept nogil
    cdef void retire(self, long slot) noexcept nogil
    cdef bint append_column(self, long slot, long stop, double scale) noexcept nogil
