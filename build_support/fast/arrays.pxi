# The fast build: an array is a bare pointer into a NumPy array that `owner` keeps alive.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_FromStringAndSize
from libc.string cimport memset

ctypedef double* Floats
ctypedef int* Ints
ctypedef unsigned char* Bytes
ctypedef unsigned long long* Words

cdef inline void* _address(list owner, object array, Py_ssize_t itemsize) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* address = view.buf
    cdef bint fits = view.itemsize == itemsize
    PyBuffer_Release(&view)
    if not fits:
        raise TypeError("array of the wrong type")
    owner.append(array)
    return address

cdef inline Floats floats(list owner, object array) except? NULL:
    return <Floats>_address(owner, array, 8)

cdef inline Ints ints(list owner, object array) except? NULL:
    return <Ints>_address(owner, array, 4)

cdef inline Bytes octets(list owner, object array) except? NULL:
    return <Bytes>_address(owner, array, 1)

cdef inline Words words(list owner, object array) except? NULL:
    return <Words>_address(owner, array, 8)

cdef inline void* _block(list owner, Py_ssize_t size, bint is_zeroed) except? NULL:
    if size > 65536:  # NumPy's large arrays take no pages until they are used
        import numpy
        return _address(owner, (numpy.zeros if is_zeroed else numpy.empty)(size, numpy.uint8), 1)
    block = PyByteArray_FromStringAndSize(NULL, size + 1)
    owner.append(block)
    if is_zeroed:
        memset(PyByteArray_AS_STRING(block), 0, size)
    return PyByteArray_AS_STRING(block)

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
