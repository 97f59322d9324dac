from adaptive_lp.core cimport native

cpdef tuple transpose(starts, indices, values, int width)
cpdef bint is_canonical(starts, indices, values) except -1
cpdef tuple compress_dense(dense)
cpdef combine_lines(starts, indices, values, weights, out)
cpdef dot_lines(starts, indices, values, weights, out)
