cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.core.form_view cimport FormView

cdef double ROUNDING, CANCELLED


@cython.final
cdef class Audit(FormView):
    cdef native.Floats size
    cdef double offset, worst_sign
    cdef readonly double objective, bound, bound_noise
    cdef readonly object activity, estimates

    cpdef long crossed_entry(self)
    cpdef clipped(self, point)
    cdef void multiply(self, native.Floats x, native.Floats z) noexcept nogil
    cpdef double check_plan(self, point)
    cdef inline double breach(self, long j, double value, double noise) noexcept nogil
    cpdef double check_potentials(self, potentials, point, activity)
    cdef inline void add_term(
        self, long j, double estimate, double resting, double noise, double scale
    ) noexcept nogil
    cpdef bint proves_infeasible(self, farkas)
    cpdef bint proves_unbounded(self, direction)
