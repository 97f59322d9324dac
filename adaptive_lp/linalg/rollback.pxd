cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.linalg.factors cimport Factors


@cython.final
cdef class Rollback:
    cdef list owner
    cdef Factors factors
    cdef native.Ints column_at
    cdef native.Floats inverse_pivot
    cdef long slots, eta_size
    cdef double update_work

    cdef void mark(self) noexcept nogil
    cdef void undo_last(self) noexcept nogil
    cdef void rewind(self) noexcept nogil
