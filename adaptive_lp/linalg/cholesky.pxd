cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.linalg.supernodes cimport Supernodes

cdef double BLAS_PRODUCTS, LOST_PIVOT
cdef long STRIP


@cython.final
cdef class Cholesky:
    cdef list owner
    cdef readonly Supernodes pattern
    cdef object blocks, products
    cdef long cliques, done, left, source, top, reach, depth
    cdef double work
    cdef native.Ints node_start, clique, clique_start, member, next_member, offset_of_row
    cdef native.Ints first_waiting, next_waiting, next_row
    cdef native.Floats coefficient, sign, cell, product, inverse_pivot, least_pivot, x

    cpdef bint factorise(self, diagonals, weights, double work) except -1
    cdef void advance(
        self, native.Floats diagonal, native.Floats weight, double last_work
    ) noexcept nogil
    cdef void assemble(self, long s, native.Floats diagonal, native.Floats weight) noexcept nogil
    cdef inline long width(self, long s) noexcept nogil
    cdef void update(self, long s, long earlier) noexcept nogil
    cdef void subtract_product(self) noexcept nogil
    cdef inline double dot(self, long p, long q, long length) noexcept nogil
    cdef multiply(self)
    cdef inline void wait(self, long s, long next_row) noexcept nogil
    cdef void factorise_strip(self, long s, long left, long right) noexcept nogil
    cdef void solve(self, native.Floats vector) noexcept nogil
    cdef inline void solve_forward(self, long s) noexcept nogil
    cdef inline double row_times_x(self, long p, long first, long length) noexcept nogil
    cdef inline void solve_backward(self, long s) noexcept nogil
