from libc.math cimport fabs as abs

from adaptive_lp.core cimport native
from adaptive_lp.interior.barrier cimport Barrier

cdef double FLOOR, SIZEABLE, LEAST_PRICE, MARKUP

cpdef begin_close(Barrier barrier, x)
