cimport cython

from pyomo_plugin.translation cimport nodes

cpdef double number(item) except? -1.0
cdef bint _is_param(node) except -1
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

    @cython.locals(frames=list, done=list, kind=int)
    cdef object _evaluate(self, node)
