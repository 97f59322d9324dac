from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.interior.barrier cimport Barrier
from adaptive_lp.interior.quadratic_newton cimport QuadraticNewton
from adaptive_lp.linalg.scaled_quadratic cimport ScaledQuadratic

cdef double STEP_SHIFT, SUPPORT_SHIFT, ERROR_SHARE
cdef long MOST_CORRECTIONS


cdef class QuadraticBarrier(Barrier):
    cdef readonly QuadraticNewton system
    cdef ScaledQuadratic quadratic
    cdef long cols
    cdef readonly long misplaced
    cdef readonly double balance, caution, largest_estimate

    cpdef begin(self, monitor)
    cdef void move_inside(self) noexcept nogil
    cdef void measure(self) noexcept nogil
    cdef void set_diagonal(self) noexcept nogil
    cdef void set_shifts(self, double shift) noexcept nogil
    cdef void refine(self) noexcept nogil
    cdef void solve_on_support(self, native.Floats value, native.Floats potential) noexcept nogil
    cdef long change_misplaced(self, native.Floats value, native.Floats potential) noexcept nogil
