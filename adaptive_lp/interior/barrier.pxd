cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.linalg.scaled_form cimport ScaledForm
from adaptive_lp.interior cimport newton as equations
from adaptive_lp.interior.newton cimport NewtonSystem

cdef double LEAST_DIAGONAL, FREE_DIAGONAL, BAND, LEAST_SHARE, SHORT_STEP, LEAST_SHIFT, FIRST_BAND, FAR


@cython.final
cdef class Direction:
    cdef list owner
    cdef native.Floats value, potential, slack, price, aim
    cdef readonly double primal_step, dual_step


cdef class Barrier:
    cdef list owner
    cdef readonly NewtonSystem newton
    cdef ScaledForm scaled
    cdef readonly Direction direction
    cdef Direction trial
    cdef long rows, entries, correctors
    cdef readonly long sides, undecided
    cdef readonly object leanings
    cdef native.Ints entry
    cdef native.Bytes is_fixed
    cdef native.Floats lower, upper
    cdef native.Floats sign, end, value, potential, slack, price, inverse_slack, inverse_price
    cdef native.Floats row_error, slack_error, price_error, force, leaning
    cdef readonly double mu, objective, bound, primal_error, dual_error
    cdef readonly double largest_value

    cdef void list_sides(self) noexcept nogil
    cpdef begin_near(self, x, potentials, double depth=*)
    @cython.locals(scaled=ScaledForm)
    cdef load_guess(self, x, potentials)
    cdef void measure(self) noexcept nogil
    cpdef step(self, monitor)
    cdef void set_diagonal(self) noexcept nogil
    cdef double predict_and_correct(self) noexcept nogil
    cdef void foresee_sides(self) noexcept nogil
    cdef double centre(self, double target) noexcept nogil
    cdef void find(self, Direction direction) noexcept nogil
    cdef void load_force(self, Direction direction) noexcept nogil
    cdef void complete(self, Direction direction) noexcept nogil
    cdef void refine(self) noexcept nogil
    cdef void advance(self) noexcept nogil
