cpdef double sum_error(double a, double b) noexcept nogil
cdef double upper_half(double a) noexcept nogil
cpdef double product_error(double a, double b) noexcept nogil
