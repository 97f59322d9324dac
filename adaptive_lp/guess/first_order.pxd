cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.core.form_view cimport FormView

cdef long POWER_STEPS
cdef double FAR


@cython.final
cdef class FirstOrder(FormView):
    cdef long since_restart
    cdef native.Floats tau, sigma, activity
    cdef native.Floats next_x, next_u, now_x, now_u, anchor_x, anchor_u
    cdef readonly object x, potentials
    cdef readonly long steps
    cdef readonly double balance, length, residual, objective, bound, doubt
    cdef double first_residual

    cdef void choose_sizes(self) noexcept nogil
    cdef double scaled_norm(self) noexcept nogil
    cdef double natural_balance(self) noexcept nogil
    cpdef run(self, long steps)
    cdef void step(self) noexcept nogil
    cdef double step_columns(self, double pull) noexcept nogil
    cdef double step_rows(self, double pull) noexcept nogil
    cpdef double measure(self)
    cdef void restart(self) noexcept nogil
