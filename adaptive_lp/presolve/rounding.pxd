cdef double RELATIVE_NOISE, CAP, LENIENCE, MOST_FORGIVEN, LONG_SUM, SHARPNESS

cdef double noise_of(double number) noexcept nogil
cdef double tie(double noise) noexcept nogil
cdef double forgiven(double noise) noexcept nogil
cdef bint is_sharp(double number, double noise) noexcept nogil
cdef double cleaned(double number, double noise) noexcept nogil
