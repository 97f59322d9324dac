cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.presolve cimport rounding
from adaptive_lp.presolve.journal cimport Journal, Point
from adaptive_lp.presolve.workspace cimport Workspace

cdef int LOWER, UPPER
cdef double NARROW

cdef void tie(
    Workspace work, int step, int partner, double first, double second, double noise
) noexcept nogil
cdef void untie(Journal journal, int step, Point point, int partner, double factor) noexcept nogil
cdef void pool(Workspace work, int kind, int e, int partner, double factor) noexcept nogil
cdef double _cancellation(double first, double second) noexcept nogil
@cython.locals(is_free=bint)
cdef void unpool(Journal journal, int step, Point point) noexcept nogil
