cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.integer cimport whole
from adaptive_lp.integer.containers.sorting cimport Ranking
from adaptive_lp.integer.cuts.derivation cimport Derivation
from adaptive_lp.integer.lp.relaxation cimport Relaxation

cdef long MOST_LINES, MOST_CUTS
cdef double INTEGRALITY


@cython.final
cdef class ZeroHalf:
    cdef list owner
    cdef public Derivation derivation
    cdef public Relaxation lp
    cdef Ranking columns, sums
    cdef public Ranking rows
    cdef native.Ints place, is_odd, is_pivot
    cdef long width, height, words
    cdef native.Words bits

    cdef void list_lines(self) noexcept nogil
    cpdef separate(self, double work)
    @cython.locals(is_upper=bint)
    cdef double nearest_bound(self, long e) noexcept nogil
    cdef void load(self, long n) noexcept nogil
    cdef void toggle(self, long n, long place) noexcept nogil
    cdef bint has(self, long n, long place) noexcept nogil
    cdef void eliminate(self, long column) noexcept nogil
    cdef double weight(self, long n) noexcept nogil
    @cython.locals(is_upper=bint)
    cdef void derive(self, long n) noexcept nogil
