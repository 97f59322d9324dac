cimport cython

from adaptive_lp.core cimport native
from pyomo_plugin.internals cimport shortcuts
from pyomo_plugin.translation cimport nodes

cdef double CANCELLED

cpdef double number(item) except? -1.0
cpdef double unless_cancelled(double total, double size) noexcept
cpdef object state_of(leaf)
cpdef bint has_changed(leaf, seen) except -1


@cython.final
cdef class Evaluator:
    cdef public list inputs
    cdef public dict shared
    cdef dict named_values
    cdef int depth
    cdef bint uses_shared

    cpdef restart(self, list inputs)
    cpdef object enter(self, named)
    cpdef object value(self, node)
    cdef object _read(self, leaf)
    cdef object note(self, leaf, seen)

    @cython.locals(frames=list, done=list, kind=int)
    cdef object _evaluate(self, node)


@cython.locals(size=double)
cdef object _cleaned(total, list terms, list frames)
