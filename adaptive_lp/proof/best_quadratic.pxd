cimport cython

from adaptive_lp.proof cimport snapping
from adaptive_lp.proof.best_known cimport BestKnown
from adaptive_lp.proof.tangent cimport TangentAudit

cdef double LARGEST_NOISE


@cython.final
cdef class BestQuadratic(BestKnown):
    cdef readonly object quadratic
    cdef readonly TangentAudit tangent

    @cython.locals(is_plan=bint, is_clean=bint, tolerance=double)
    cpdef bint offer(self, point, potentials, bint may_forgive=*) except -1
    @cython.locals(is_strict=bint)
    cdef tuple _checked_plan(self, point)
    @cython.locals(tolerance=double)
    cdef bint _offer_bound(self, x, potentials) except -1
