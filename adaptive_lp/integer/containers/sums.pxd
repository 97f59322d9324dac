cimport cython

from adaptive_lp.core cimport native


@cython.final
cdef class SparseSum:
    cdef list owner
    cdef native.Floats value
    cdef native.Ints index, is_listed
    cdef public long count

    cdef void clear(self) noexcept nogil
    cpdef void add(self, long place, double amount) noexcept nogil
    cdef void add_line(
        self, native.Ints index, native.Floats value, long first, long last, double factor
    ) noexcept nogil
