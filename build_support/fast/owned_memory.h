/* Pointers to memory that the list `owner` keeps alive. NULL means that an exception is set. */

#ifndef ADAPTIVE_OWNED_MEMORY_H
#define ADAPTIVE_OWNED_MEMORY_H

#include "numpy_calls.h"

/* Small blocks are cut from a page: a zeroed bytes object that stands first in `owner`, and begins
   with the count of its used bytes. It is known by its odd size, the largest that Python's own
   allocator serves. */
enum { ADAPTIVE_SMALL = 160, ADAPTIVE_PAGE = 479, ADAPTIVE_LARGE = 65536 };

ADAPTIVE_SHARED void *adaptive_address(PyObject *owner, PyObject *array, enum adaptive_kind kind) {
    void *address = adaptive_plain_data(array, kind);
    if (!address) {
        Py_ssize_t itemsize = kind == ADAPTIVE_OCTET ? 1 : kind == ADAPTIVE_INT ? 4 : 8;
        Py_buffer view;
        int fits;
        if (PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS) < 0) return NULL;
        address = view.buf;
        fits = view.itemsize == itemsize;
        PyBuffer_Release(&view);
        if (!fits) {
            PyErr_SetString(PyExc_TypeError, "array of the wrong type");
            return NULL;
        }
    }
    return PyList_Append(owner, array) < 0 ? NULL : address;
}

/* Appends a new bytes object, which no Python code sees, and returns its contents. */
static inline char *adaptive_bytes(PyObject *owner, Py_ssize_t size, int is_zeroed) {
    PyObject *bytes = PyBytes_FromStringAndSize(NULL, size);
    char *contents = bytes && PyList_Append(owner, bytes) == 0 ? PyBytes_AS_STRING(bytes) : NULL;
    Py_XDECREF(bytes);
    if (contents && is_zeroed) memset(contents, 0, size);
    return contents;
}

static inline char *adaptive_small_block(PyObject *owner, Py_ssize_t size) {
    Py_ssize_t count = PyList_GET_SIZE(owner), *used = NULL;
    PyObject *first = count ? PyList_GET_ITEM(owner, 0) : NULL;
    if (first && PyBytes_CheckExact(first) && PyBytes_GET_SIZE(first) == ADAPTIVE_PAGE)
        used = (Py_ssize_t *)PyBytes_AS_STRING(first);
    if (!used || *used + size > ADAPTIVE_PAGE) {
        if (!(used = (Py_ssize_t *)adaptive_bytes(owner, ADAPTIVE_PAGE, 1))) return NULL;
        *used = 8;
        if (first) {
            PyList_SET_ITEM(owner, 0, PyList_GET_ITEM(owner, count));
            PyList_SET_ITEM(owner, count, first);
        }
    }
    *used += size;
    return (char *)used + *used - size;
}

ADAPTIVE_SHARED void *adaptive_block(PyObject *owner, Py_ssize_t size, int is_zeroed) {
    PyObject *array;
    void *address;
    if (0 <= size && size <= ADAPTIVE_LARGE) {
        size = (size | 7) + 1; /* so that the next block is aligned, and none is empty */
        if (size <= ADAPTIVE_SMALL) return adaptive_small_block(owner, size);
        return adaptive_bytes(owner, size, is_zeroed);
    }
    /* NumPy's large arrays take no memory until they are used. */
    if (!(array = adaptive_new_array(size, ADAPTIVE_OCTET, is_zeroed))) return NULL;
    address = adaptive_address(owner, array, ADAPTIVE_OCTET);
    Py_DECREF(array);
    return address;
}

#endif
