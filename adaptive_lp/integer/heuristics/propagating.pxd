cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.integer cimport whole
from adaptive_lp.integer.containers.sorting cimport Ranking
from adaptive_lp.integer.inference.domain cimport Domain
from adaptive_lp.integer.lp cimport outcomes
from adaptive_lp.integer.lp.relaxation cimport Relaxation
from adaptive_lp.integer.tree.search cimport Search


@cython.final
cdef class Propagating:
    cdef public Search search
    cdef public Relaxation lp
    cdef public Domain domain
    cdef Ranking order
    cdef long turn

    cpdef run(self, double work, long turn)
    cdef bint fix_all(self, double last_work) noexcept nogil
    cdef bint fix(self, long j, double aim) noexcept nogil
