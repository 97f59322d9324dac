cimport cython

from adaptive_lp.core cimport native

cdef double LEAST_RAISE, HOPELESS, MOST_PASSES

@cython.locals(k=long, i=long, chosen=long)
cpdef auction(worths, bidders, long cols)
