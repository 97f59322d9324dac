from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.engine.working_support cimport WorkingSupport

cdef double FREE_BOX

cpdef void perturb_costs(WorkingSupport support, double size) noexcept nogil
cdef void perturb_bounds(WorkingSupport support, double size) noexcept nogil
cdef void widen(WorkingSupport support, long slot, double lower, double upper) noexcept nogil
cpdef void box_directions(WorkingSupport support) noexcept nogil
