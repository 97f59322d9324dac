cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.linalg.elimination cimport Buckets

cdef double CROWDED, LEAST_CROWD


@cython.final
cdef class MinimumDegree:
    cdef list owner
    cdef readonly object order
    cdef readonly double work, cells, products
    cdef long size, first_element, used, room, done, crowded, least
    cdef native.Ints listed, start, middle, end, degree, weight, outside, reached, compared
    cdef native.Ints key, first_with_key, next_with_key, ring, ordered
    cdef native.Bytes is_element
    cdef Buckets buckets

    cdef void fill_buckets(self) noexcept nogil
    cpdef bint run(self, double work) except -1
    cdef void eliminate(self, long pivot) noexcept nogil
    cdef void emit(self, long node) noexcept nogil
    cdef void compact(self, long eliminated) noexcept nogil
    cdef void form_element(self, long pivot) noexcept nogil
    cdef void gather(self, long first, long last, long pivot) noexcept nogil
    cdef void measure_elements(self, long pivot) noexcept nogil
    cdef void prune(self, long i, long pivot) noexcept nogil
    cdef void merge_twins(self, long node) noexcept nogil
    cdef bint is_twin(self, long i, long j) noexcept nogil
    @cython.locals(rank=long)
    cdef void rank_nodes(self, long pivot) noexcept nogil
