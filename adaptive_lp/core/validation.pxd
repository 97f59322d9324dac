from adaptive_lp.core cimport native, scans

cdef object _ARRAY, _FLOAT, _INT, _FLAG, _zeros

cpdef frozen(array)
cpdef real_array(data, name, bint copy=*)
cpdef real_vector(data, name, length, kind)
cpdef cost_vector(data, length, names)
cpdef bound_vector(data, name, length, kind, names)
cpdef flag_vector(data, name, length, names)
