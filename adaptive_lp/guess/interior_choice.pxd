cimport cython


@cython.final
cdef class InteriorChoice:
    cdef public object form, monitor, plan
    cdef public bint is_open, is_due, yields
    cdef object _layout, _rough
