cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.presolve cimport columns, rounding, rows
from adaptive_lp.presolve.spans cimport Spans
from adaptive_lp.presolve.workspace cimport Workspace

@cython.final
cdef class Limits:
    cdef Workspace work
    cdef list owner
    cdef native.Floats least, most
    cdef native.Ints source, dependants
    cdef Spans span

    cdef void clear_values(self) noexcept nogil
    cdef void clear_potentials(self) noexcept nogil
    cdef void draw_from(self, int e) noexcept nogil
    @cython.locals(used=int)
    cdef void _propagate(self, int e, int side, double ceiling, double noise) noexcept nogil
    cdef void _set_limit(self, int k, bint is_upper, double limit, int e) noexcept nogil
    cdef void settle(self, int e) noexcept nogil
    cdef bint _is_above(self, int e, int side, double floor, double noise) noexcept nogil
