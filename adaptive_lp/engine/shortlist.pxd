cimport cython

from adaptive_lp.core cimport native

cdef double NO_CUTOFF
cdef long SAMPLE


@cython.final
cdef class Shortlist:
    cdef list owner
    cdef native.Floats merit, sample
    cdef native.Bytes is_listed
    cdef native.Ints listed
    cdef long capacity, wanted, count
    cdef double cutoff

    cdef void offer(self, long place, double merit) noexcept nogil
    cdef void refill(self) noexcept nogil
    cdef void raise_cutoff(self) noexcept nogil
    cdef long best(self) noexcept nogil
    cdef long best_listed(self) noexcept nogil
