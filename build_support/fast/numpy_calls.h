/* Makes and reads NumPy's arrays with no call through Python, which would dominate a small solve.

   The build needs no NumPy: the head of an array and the places in NumPy's table of functions are
   part of its binary interface, and the same in versions 1 and 2. With any other version, or if
   ADAPTIVE_LP_NUMPY_CALLS is set to "python", everything goes through Python. */

#ifndef ADAPTIVE_NUMPY_CALLS_H
#define ADAPTIVE_NUMPY_CALLS_H

#include <Python.h>

/* One copy for each module: a small solve runs most code once, so its time grows with the code. */
#ifdef _MSC_VER
#define ADAPTIVE_SHARED static __declspec(noinline)
#else
#define ADAPTIVE_SHARED static __attribute__((noinline, unused))
#endif

enum adaptive_kind { ADAPTIVE_FLOAT, ADAPTIVE_INT, ADAPTIVE_OCTET, ADAPTIVE_WORD, ADAPTIVE_KINDS };
enum { ADAPTIVE_CONTIGUOUS = 0x1, ADAPTIVE_ALIGNED = 0x100, ADAPTIVE_WRITEABLE = 0x400 };
enum { ADAPTIVE_VERSION_AT = 0, ADAPTIVE_TYPE_AT = 2, ADAPTIVE_NEW_AT = 94, ADAPTIVE_ZEROS_AT = 183 };

typedef struct {
    PyObject_HEAD
    void *data;
    int dimensions;
    Py_ssize_t *shape, *strides;
    PyObject *base, *dtype;
    int flags;
} adaptive_array;

typedef PyObject *(*adaptive_new_function)(
    PyTypeObject *, PyObject *, int, const Py_ssize_t *, const Py_ssize_t *, void *, int, PyObject *);
typedef PyObject *(*adaptive_zeros_function)(int, const Py_ssize_t *, PyObject *, int);

static const char *const adaptive_dtype_names[] = {"float64", "int32", "uint8", "uint64"};

/* Each module fills this in at its first use. `type` stays NULL if calls must go through Python. */
static struct {
    int has_looked;
    PyTypeObject *type;
    void **table;
    PyObject *dtypes[ADAPTIVE_KINDS];
} adaptive_numpy;

ADAPTIVE_SHARED void adaptive_look_for_numpy(void) {
    const char *wish = getenv("ADAPTIVE_LP_NUMPY_CALLS");
    PyObject *numpy, *module = NULL, *capsule = NULL;
    void **table = NULL;
    unsigned int version;
    int kind;
    adaptive_numpy.has_looked = 1;
    if (wish && !strcmp(wish, "python")) return;
    numpy = PyImport_ImportModule("numpy");
    if (numpy) {
        PyObject *modules = PyImport_GetModuleDict();
        module = PyDict_GetItemString(modules, "numpy._core._multiarray_umath");
        if (!module) module = PyDict_GetItemString(modules, "numpy.core._multiarray_umath");
    }
    if (module) capsule = PyObject_GetAttrString(module, "_ARRAY_API");
    if (capsule) table = (void **)PyCapsule_GetPointer(capsule, NULL);
    version = table ? ((unsigned int (*)(void))table[ADAPTIVE_VERSION_AT])() : 0;
    if (version == 0x01000009 || version == 0x02000000) {
        for (kind = 0; kind < ADAPTIVE_KINDS; kind++) {
            PyObject *dtype = PyObject_CallMethod(numpy, "dtype", "s", adaptive_dtype_names[kind]);
            if (!(adaptive_numpy.dtypes[kind] = dtype)) break;
        }
        if (kind == ADAPTIVE_KINDS) {
            adaptive_numpy.table = table;
            adaptive_numpy.type = (PyTypeObject *)table[ADAPTIVE_TYPE_AT];
        }
    }
    Py_XDECREF(capsule);
    Py_XDECREF(numpy);
    PyErr_Clear();
}

static inline PyTypeObject *adaptive_array_type(void) {
    if (!adaptive_numpy.has_looked) adaptive_look_for_numpy();
    return adaptive_numpy.type;
}

/* Returns the data of a contiguous ndarray of this kind, and NULL for anything else. */
static inline void *adaptive_plain_data(PyObject *object, enum adaptive_kind kind) {
    const int plain = ADAPTIVE_CONTIGUOUS | ADAPTIVE_ALIGNED;
    adaptive_array *array = (adaptive_array *)object;
    if (Py_TYPE(object) != adaptive_array_type()) return NULL;
    if (array->dtype != adaptive_numpy.dtypes[kind] || (array->flags & plain) != plain) return NULL;
    return array->data;
}

static inline int adaptive_is_vector(PyObject *object, enum adaptive_kind kind, Py_ssize_t size) {
    adaptive_array *array = (adaptive_array *)object;
    return adaptive_plain_data(object, kind) && array->dimensions == 1 && array->shape[0] == size;
}

ADAPTIVE_SHARED PyObject *adaptive_new_array(
    Py_ssize_t size, enum adaptive_kind kind, int is_zeroed) {
    PyTypeObject *type = adaptive_array_type();
    PyObject *numpy, *array, *dtype = adaptive_numpy.dtypes[kind];
    if (type) {
        Py_INCREF(dtype); /* the array takes this reference */
        if (is_zeroed)
            return ((adaptive_zeros_function)adaptive_numpy.table[ADAPTIVE_ZEROS_AT])(
                1, &size, dtype, 0);
        return ((adaptive_new_function)adaptive_numpy.table[ADAPTIVE_NEW_AT])(
            type, dtype, 1, &size, NULL, NULL, 0, NULL);
    }
    if (!(numpy = PyImport_ImportModule("numpy"))) return NULL;
    array = PyObject_CallMethod(
        numpy, is_zeroed ? "zeros" : "empty", "ns", size, adaptive_dtype_names[kind]);
    Py_DECREF(numpy);
    return array;
}

/* Makes an ndarray read-only. Returns 0, having done nothing, for anything else. */
static inline int adaptive_freeze(PyObject *object) {
    if (Py_TYPE(object) != adaptive_array_type()) return 0;
    ((adaptive_array *)object)->flags &= ~ADAPTIVE_WRITEABLE;
    return 1;
}

#endif
