cimport cython

cdef double INF

@cython.locals(kind=str, count=Py_ssize_t)
cpdef Py_ssize_t column_place(list fields, dict cols, str first_set) except -1

@cython.final
cdef class Bounds:
    cdef list lower, upper
    cdef object marked, integers
    cdef dict semicontinuous
    cdef readonly dict doubts

    cpdef add_column(self, bint is_integer)
    cpdef add(self, str kind, Py_ssize_t col, double value)
    @cython.locals(earlier=double)
    cdef _set(self, list side, Py_ssize_t col, double value)
