cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.interior cimport newton as equations
from adaptive_lp.interior.barrier cimport Barrier
from adaptive_lp.interior.newton cimport NewtonSystem
from adaptive_lp.linalg.scaled_form cimport ScaledForm


@cython.final
cdef class Projection:
    cdef list owner
    cdef Barrier barrier
    cdef ScaledForm scaled
    cdef NewtonSystem newton
    cdef long rows, entries
    cdef native.Floats point, found, potential, force, residual, move, turn
    cdef readonly double bound

    cpdef void begin_plan(self) noexcept
    cpdef double improve_plan(self) noexcept
    cpdef columns(self)
    cpdef double begin_potentials(self) noexcept
    cpdef double improve_potentials(self) noexcept
    cdef double find_estimates(self) noexcept nogil
    cdef inline double allowed(self, long j, double estimate) noexcept nogil
    cpdef potentials(self)
