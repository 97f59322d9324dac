cimport cython

from adaptive_lp cimport _native as native
from adaptive_lp.presolve cimport columns, rows, substitution
from adaptive_lp.presolve.duplicates cimport Duplicates
from adaptive_lp.presolve.limits cimport Limits
from adaptive_lp.presolve.workspace cimport Workspace

cdef int ROWS, COLUMNS, SINGLETON_LIMITS, OTHER_LIMITS, SETTLED_COLUMNS, DUPLICATES
cdef int SUBSTITUTIONS, VALUE_LIMITS, SETTLED_ROWS, SLACKS, FINISHED, MOST_FILL
cdef long long EFFORT_PER_SLICE, EFFORT_PER_VISIT, EFFORT_PER_ELEMENT
cdef double LEAST_PROGRESS

@cython.final
cdef class Schedule:
    cdef Workspace work
    cdef Limits limits
    cdef Duplicates duplicates
    cdef long long budget
    cdef readonly int round
    cdef int entries_before, stage, cursor, last
    cdef bint follows_up

    cdef void _advance(self, long long until) noexcept nogil
    cdef int _next_stage(self) noexcept nogil
    cdef void _begin(self, int stage) noexcept nogil
    cdef void _examine(self, int e) noexcept nogil
    @cython.locals(is_singleton=bint)
    cdef void _visit(self, int e) noexcept nogil
