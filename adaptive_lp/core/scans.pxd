cimport cython
from libc.math cimport fabs as abs

from adaptive_lp.core cimport native

cpdef bint is_below(numbers, double limit) except -1
cpdef bint has_small(numbers, double limit) except -1
cpdef joined(first, second)
cpdef places_of(flags, long first, long last, int wanted)
cpdef long saturate(numbers, double limit) except -2
cpdef centres(lowers, uppers, long count, double widest)
cpdef filled(long size, double value)
cpdef copied(numbers)
cpdef zeroed_where(flags, long first, numbers)
cpdef bint is_same_floats(first, second) except -1
@cython.locals(differences=int)
cpdef bint is_same_ints(first, second) except -1
cpdef long first_outside(indices, long end) except -2
cpdef bint is_sorted(indices) except -1
