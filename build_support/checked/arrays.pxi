# The checked build: an array is a typed memoryview, and every index is tested.

ctypedef double[::1] Floats
ctypedef int[::1] Ints
ctypedef unsigned char[::1] Bytes
ctypedef unsigned long long[::1] Words

cdef inline object _writable(object array):
    return array if array.flags.writeable else array.copy()

cdef inline Floats floats(list owner, object array):
    return _writable(array)

cdef inline Ints ints(list owner, object array):
    return _writable(array)

cdef inline Bytes octets(list owner, object array):
    return _writable(array)

cdef inline Words words(list owner, object array):
    return _writable(array)

cdef inline object _array(Py_ssize_t size, str kind, bint is_zeroed):
    import numpy
    return (numpy.zeros if is_zeroed else numpy.empty)(size, kind)

cdef inline Floats new_floats(list owner, Py_ssize_t size):
    return _array(size, "float64", False)

cdef inline Floats zero_floats(list owner, Py_ssize_t size):
    return _array(size, "float64", True)

cdef inline Ints new_ints(list owner, Py_ssize_t size):
    return _array(size, "int32", False)

cdef inline Ints zero_ints(list owner, Py_ssize_t size):
    return _array(size, "int32", True)

cdef inline Bytes new_octets(list owner, Py_ssize_t size):
    return _array(size, "uint8", False)

cdef inline Bytes zero_octets(list owner, Py_ssize_t size):
    return _array(size, "uint8", True)

cdef inline Words zero_words(list owner, Py_ssize_t size):
    return _array(size, "uint64", True)

cdef inline object float_array(Py_ssize_t size):
    return _array(size, "float64", False)

cdef inline object zero_float_array(Py_ssize_t size):
    return _array(size, "float64", True)

cdef inline object int_array(Py_ssize_t size):
    return _array(size, "int32", False)

cdef inline object zero_int_array(Py_ssize_t size):
    return _array(size, "int32", True)

cdef inline object octet_array(Py_ssize_t size):
    return _array(size, "uint8", False)

cdef inline object zero_octet_array(Py_ssize_t size):
    return _array(size, "uint8", True)

cdef inline bint is_float_array(object data, Py_ssize_t size) except -1:
    import numpy
    is_floats = type(data) is numpy.ndarray and data.dtype == numpy.float64
    return is_floats and data.shape == (size,) and data.flags.c_contiguous and data.flags.aligned

cdef inline int freeze(object array) except -1:
    array.setflags(write=False)
    return 0
