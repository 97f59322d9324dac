cimport cython

from adaptive_lp.core cimport native


@cython.final
cdef class Vector:
    cdef list owner
    cdef native.Floats value
    cdef native.Ints index
    cdef long count
    cdef double density

    cdef void clear(self) noexcept nogil
    cdef void add(self, long place, double amount) noexcept nogil
    cdef void list_nonzeros(self, long size) noexcept nogil
    cdef void assign(self, Vector other) noexcept nogil
    cdef double squared_norm(self) noexcept nogil
