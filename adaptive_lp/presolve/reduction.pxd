cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.presolve cimport columns, merging, rows, substitution
from adaptive_lp.presolve cimport journal as kinds
from adaptive_lp.presolve.journal cimport Journal, Point
from adaptive_lp.presolve.workspace cimport Workspace

@cython.final
cdef class Reduction:
    cdef readonly object form
    cdef readonly Journal _journal
    cdef readonly object _kept
    cdef int _size

    @cython.locals(height=long, width=long)
    cpdef restore(self, solution, gradient=*)

cdef object _as_floats(numbers, long size)
cdef object _accuracy_of(Reduction reduction, Workspace work, before)
cdef object _extract(Workspace work, kept_entries)
cdef bint _is_sound(form) except -1
cdef _undo_all(Journal journal, Point point)
cdef Journal _seal(Workspace work)
