cdef int NUMBER, VARIABLE, PARAMETER, SUM, PRODUCT, NEGATION, DIVISION, POWER, NAMED, CHOICE
cdef int GROWING_SUM, FUNCTION
cdef dict _kinds

cpdef int kind_of(node) except -1
