cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.core.form_view cimport FormView

cdef double SLIGHT


@cython.final
cdef class Repair(FormView):
    cpdef plan(self, point)
    cdef bint is_plan(self, native.Floats z) noexcept nogil
    cdef inline double need(self, long i, double direction, native.Floats z) noexcept nogil
    cdef double room(self, long j, double sign, native.Floats x, native.Floats z) noexcept nogil
    cdef void mend_rows(self, long j, double sign, native.Floats x, native.Floats z) noexcept nogil
    cdef void move(self, long j, double amount, native.Floats x, native.Floats z) noexcept nogil
    cpdef potentials(self, potentials)
    cdef void shrink_for(self, long j, native.Floats u) noexcept nogil
    cdef double nearest_multiple(self, native.Floats u) noexcept nogil
