cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.integer.inference.domain cimport Domain

cdef double FAR, NEGLIGIBLE


@cython.final
cdef class DualProof:
    cdef list owner
    cdef public Domain domain
    cdef public long cols, count
    cdef native.Ints start, index, literal
    cdef native.Floats value, cost, lower, upper, estimate, weight
    cdef double constant
    cdef public double bound, leeway, size

    cdef void begin(self, double share) noexcept nogil
    cdef void add_row(self, long i, double multiplier) noexcept nogil
    cdef void conclude(self, native.Floats point, double tolerance) noexcept nogil
