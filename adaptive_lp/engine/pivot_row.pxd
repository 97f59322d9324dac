cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.engine.working_support cimport WorkingSupport
from adaptive_lp.linalg.vector cimport Vector

cdef double NEGLIGIBLE, DENSE_SHARE, SPARSE_SHARE


@cython.final
cdef class PivotRow:
    cdef list owner
    cdef WorkingSupport support
    cdef native.Ints start, index, held_end, entry
    cdef native.Floats value, total, alpha
    cdef Vector rho
    cdef long count, jumps
    cdef bint is_dense

    cpdef load_matrix(self)
    cdef void catch_up(self) noexcept nogil
    cdef void swap(self, long p, long q) noexcept nogil
    cdef void exchange(self, long entering, long leaving) noexcept nogil
    cdef void compute_rho(self, long slot) noexcept nogil
    cdef void compute(self) noexcept nogil
    cdef long multiply_listing(self) noexcept nogil
    cdef long multiply_scanning(self) noexcept nogil
    cdef long multiply_dense(self) noexcept nogil
    cdef long scan_totals(self) noexcept nogil
    cdef void move_estimates(self, double step) noexcept nogil
    cpdef rho_by_row(self)
