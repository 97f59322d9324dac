# The fast build: an array is a bare pointer into a NumPy array that `owner` keeps alive.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer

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
