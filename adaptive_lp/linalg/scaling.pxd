from libc.math cimport fabs as abs

from adaptive_lp.core cimport native

cdef long MOST_PASSES
cdef double EVEN_SPREAD, WIDE_SPREAD, LARGEST_EXPONENT

cdef double nearest_power_of_two(double size) noexcept nogil
cpdef find_factors(starts, indices, values, row_factors, col_factors)
