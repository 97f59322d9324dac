cimport cython

from adaptive_lp cimport _native as native
from adaptive_lp.presolve cimport duplicates

cdef double ROW_SHARE, NONZERO_SHARE
cdef Py_ssize_t LENGTH, LEAST, MOST, WEIGHTED, SIZE, FREE_SLACKS, FIELDS

@cython.final
cdef class Survey:
    cdef list owner
    cdef int rows, cols
    cdef native.Ints starts, indices
    cdef native.Floats values, cost, lower, upper, sums
    cdef readonly int removable_rows
    cdef readonly double removable_nonzeros

    cdef void _add_column(self, int j) noexcept nogil
    cdef bint _is_unopposed(self, int j) noexcept nogil
    cdef bint _can_go(self, int i) noexcept nogil
