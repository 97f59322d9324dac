from libc.math cimport fabs as abs

from adaptive_lp.interior.barrier cimport Barrier

cdef double FLOOR, LEAST_PRICE, MARKUP

cpdef begin_close(Barrier barrier, x)
