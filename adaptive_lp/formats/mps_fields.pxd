cimport cython

@cython.locals(value=double)
cpdef double number(str text) except? -1.0
cpdef list fixed_fields(str line)
