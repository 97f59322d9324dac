cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.core.form_view cimport FormView
from adaptive_lp.linalg cimport exact

cdef double CANCELLED, FINE_DUST, LARGEST_ALLOWANCE, LARGEST_DATUM, LAST_PLACES, REACH, ROUNDING
cdef double SOLVE_ROUNDING, SNAP, CLEAR_SIGN


@cython.final
cdef class Audit(FormView):
    cdef native.Floats size
    cdef double offset, worst_sign, endless_estimates, known_largest_bound, known_horizon
    cdef double possible_miss
    cdef readonly double risk, worst_miss
    cdef readonly long worst_entry
    cdef readonly double objective, bare_breach, bound, bound_noise, doubt
    cdef readonly double margin, margin_noise, leeway
    cdef public double least_reach
    cdef readonly bint rests_on_zeros
    cdef readonly object activity, estimates

    cpdef long crossed_entry(self)
    cpdef double largest_bound(self) noexcept nogil
    cpdef double horizon(self) noexcept nogil
    cpdef clipped(self, point)
    cdef void multiply(self, native.Floats x, native.Floats z) noexcept nogil
    cpdef double check_plan(self, point)
    cpdef double largest_miss(self, point, double tolerance)
    cpdef exact_activity(self, point)
    cpdef roundings(self, point)
    cdef inline double unnoticed(self, long i) noexcept nogil
    cdef inline double nearest_bound(self, long j, double value) noexcept nogil
    cdef inline double allowance(self, double size, double side) noexcept nogil
    cpdef allowances(self, point, sides)
    cpdef double check_potentials(self, potentials, point, activity)
    @cython.locals(is_held=bint)
    cdef inline void add_term(
        self, long j, double estimate, double resting, double noise, double scale
    ) noexcept nogil
    cpdef double unit_of(self, long j) noexcept nogil
    cpdef bint proves_infeasible(self, farkas)
    cpdef bint proves_unbounded(self, direction)
