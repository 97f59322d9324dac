cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.integer cimport whole
from adaptive_lp.integer.containers.sorting cimport Ranking
from adaptive_lp.integer.containers.sums cimport SparseSum
from adaptive_lp.integer.link cimport IncumbentLink
from adaptive_lp.integer.lp.relaxation cimport Relaxation

cdef double INTEGRALITY


@cython.final
cdef class Rounding:
    cdef list owner
    cdef public Relaxation lp
    cdef public IncumbentLink link
    cdef SparseSum shift
    cdef native.Floats rounded

    cdef void round_within_slack(self, Ranking fractional) noexcept nogil
    cdef bint has_room(self, long j, double move) noexcept nogil
