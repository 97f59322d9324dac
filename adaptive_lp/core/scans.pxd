from adaptive_lp.core cimport native

cpdef bint is_below(numbers, double limit) except -1
cpdef places_of(flags, long first, long last, int wanted)
