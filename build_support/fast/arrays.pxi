# The fast build: an array is a bare pointer into a NumPy array that `owner` keeps alive.

ctypedef double* Floats
ctypedef int* Ints
ctypedef unsigned char* Bytes
ctypedef unsigned long long* Words

cdef extern from "build_support/fast/owned_memory.h":
    enum Kind "adaptive_kind":
        FLOAT "ADAPTIVE_FLOAT", INT "ADAPTIVE_INT", OCTET "ADAPTIVE_OCTET", WORD "ADAPTIVE_WORD"
    void* _address "adaptive_address"(list owner, object array, Kind kind) noexcept
    void* _block "adaptive_block"(list owner, Py_ssize_t size, bint is_zeroed) noexcept
    bint _is_vector "adaptive_is_vector"(object array, Kind kind, Py_ssize_t size) noexcept
    object _new_array "adaptive_new_array"(Py_ssize_t size, Kind kind, bint is_zeroed)
    bint _freeze "adaptive_freeze"(object array) noexcept

cdef inline Floats floats(list owner, object array) except? NULL:
    return <Floats>_address(owner, array, FLOAT)

cdef inline Ints ints(list owner, object array) except? NULL:
    return <Ints>_address(owner, array, INT)

cdef inline Bytes octets(list owner, object array) except? NULL:
    return <Bytes>_address(owner, array, OCTET)

cdef inline Words words(list owner, object array) except? NULL:
    return <Words>_address(owner, array, WORD)

cdef inline Floats new_floats(list owner, Py_ssize_t size) except? NULL:
    return <Floats>_block(owner, 8 * size, False)

cdef inline Floats zero_floats(list owner, Py_ssize_t size) except? NULL:
    return <Floats>_block(owner, 8 * size, True)

cdef inline Ints new_ints(list owner, Py_ssize_t size) except? NULL:
    return <Ints>_block(owner, 4 * size, False)

cdef inline Ints zero_ints(list owner, Py_ssize_t size) except? NULL:
    return <Ints>_block(owner, 4 * size, True)

cdef inline Bytes new_octets(list owner, Py_ssize_t size) except? NULL:
    return <Bytes>_block(owner, size, False)

cdef inline Bytes zero_octets(list owner, Py_ssize_t size) except? NULL:
    return <Bytes>_block(owner, size, True)

cdef inline Words zero_words(list owner, Py_ssize_t size) except? NULL:
    return <Words>_block(owner, 8 * size, True)

cdef inline object float_array(Py_ssize_t size):
    return _new_array(size, FLOAT, False)

cdef inline object zero_float_array(Py_ssize_t size):
    return _new_array(size, FLOAT, True)

cdef inline object int_array(Py_ssize_t size):
    return _new_array(size, INT, False)

cdef inline object zero_int_array(Py_ssize_t size):
    return _new_array(size, INT, True)

cdef inline object octet_array(Py_ssize_t size):
    return _new_array(size, OCTET, False)

cdef inline object zero_octet_array(Py_ssize_t size):
    return _new_array(size, OCTET, True)

cdef inline bint is_float_array(object data, Py_ssize_t size) except -1:
    return _is_vector(data, FLOAT, size)

cdef inline int freeze(object array) except -1:
    if not _freeze(array):
        array.setflags(write=False)
    return 0
