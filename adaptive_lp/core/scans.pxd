from libc.math cimport fabs as abs

from adaptive_lp.core cimport native

cpdef bint is_below(numbers, double limit) except -1
cpdef bint has_small(numbers, double limit) except -1
cpdef joined(first, second)
cpdef places_of(flags, long first, long last, int wanted)
cpdef long saturate(numbers, double limit) except -2
cpdef centres(lowers, uppers, long count, double widest)
