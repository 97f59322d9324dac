cimport cython

cdef object _VARIABLE, _IGNORING


@cython.final
cdef class Quiet:
    cdef object former
