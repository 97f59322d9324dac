cimport cython

from adaptive_lp.core cimport native
from pyomo_plugin.internals cimport shortcuts
from pyomo_plugin.translation.evaluator cimport Evaluator


@cython.final
cdef class BoundReader:
    cdef double lower, upper, domain_lower, domain_upper
    cdef bint relax_integrality, is_integer
    cdef object domain
    cdef dict domains
    cdef Evaluator evaluator

    @cython.locals(lower=double, upper=double)
    cdef int read(self, variable) except -1

    @cython.locals(bound=double)
    cdef double _bound(self, variable, given, double absent) except? -1.0
