cimport cython

cdef double NAN

@cython.locals(value=double)
cpdef double number(str text) except? -1.0
@cython.locals(character=Py_UCS4, count=int, after_point=bint, digits=double, scale=double, sign=double)
cdef double _short_decimal(str text) except? -1.0
cpdef list fixed_fields(str line)
