from libc.math cimport fabs as abs

from adaptive_lp cimport _native as native
from adaptive_lp.engine.state cimport State

cdef double FREE_BOX

cpdef void perturb_costs(State state, double size) noexcept nogil
cdef void perturb_bounds(State state, double size) noexcept nogil
cdef void widen(State state, long slot, double lower, double upper) noexcept nogil
cpdef void box_directions(State state) noexcept nogil
