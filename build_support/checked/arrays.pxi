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
