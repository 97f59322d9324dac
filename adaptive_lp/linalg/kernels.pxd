cimport cython

from adaptive_lp.core cimport native

cpdef tuple transpose(starts, indices, values, int width)
cpdef bint is_canonical(starts, indices, values) except -1
@cython.locals(
    rows=Py_ssize_t, cols=Py_ssize_t, down=Py_ssize_t, across=Py_ssize_t, p=Py_ssize_t
)
cpdef tuple compress_dense(dense)
cpdef combine_lines(starts, indices, values, weights, out)
cpdef dot_lines(starts, indices, values, weights, out)
