cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.proof cimport snapping
from adaptive_lp.proof.audit cimport Audit

cdef double LARGEST_NOISE


cdef class BestKnown:
    cdef public object form, options, x, activity, potentials, estimates, original
    cdef public Audit audit
    cdef public double objective, bound, noise, risk, tolerance
    cdef public bint is_precise, is_strict, was_offer_strict, is_provisional, is_loose

    @cython.locals(proof=BestKnown)
    cpdef BestKnown proof_of(self, x, potentials, bint may_pass_bound=*)
    cpdef bint is_sharp(self, basis) except -1
    @cython.locals(is_strict=bint)
    cpdef bint offer_plan(self, point) except -1
    @cython.locals(is_proof=bint)
    cpdef bint offer_potentials(self, potentials) except -1
    @cython.locals(tolerance=double)
    cpdef double bound_of(self, potentials)
    cpdef double notable_risk(self)
    @cython.locals(tolerance=double)
    cpdef double exact_gap(self)
    cdef bint _is_within(self, double allowed, double noise_share, bint may_pass_bound=*) except -1
    cdef tuple _resting_point(self)


@cython.final
cdef class Verdict:
    cdef public object status, basis, certificate
    cdef public BestKnown best
