cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.integer cimport whole
from adaptive_lp.integer.inference.domain cimport Domain
from adaptive_lp.integer.lp cimport outcomes
from adaptive_lp.integer.lp.relaxation cimport Relaxation
from adaptive_lp.integer.tree cimport splits
from adaptive_lp.integer.tree.search cimport Search

cdef long NEAREST, LOCKS, PSEUDOCOSTS, COVERAGE, GUIDED, RULES
cdef double INTEGRALITY


@cython.final
cdef class Diving:
    cdef public Search search
    cdef public Relaxation lp
    cdef public Domain domain
    cdef public long choice
    cdef public double value

    cpdef run(self, double work, long turn)
    cdef bint step(self, long choice, double value) noexcept nogil
    cpdef bint choose(self, long rule) noexcept nogil
    cdef double price(self, long rule, long literal, double distance, double target) noexcept nogil
