cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.formats.mps_fields cimport number

cdef double INF
cdef Py_ssize_t OBJECTIVE, DROPPED, BATCH

@cython.final
cdef class Sections:
    cdef public str objective_name
    cdef readonly dict rows, cols, sides
    cdef readonly list cost, lower, upper
    cdef readonly object integers
    cdef object starts, indices, values
    cdef tuple batch
    cdef native.Ints batch_indices
    cdef native.Floats batch_values
    cdef Py_ssize_t nonzeros
    cdef readonly str column, first_set, ignored_set
    cdef bint relax_integrality, in_integer_block
    cdef dict ranges
    cdef list row_types, latest_column, owner
    cdef str current_set

    cpdef add_row(self, list fields)
    cpdef add_entries(self, list fields)
    cpdef add_sides(self, list fields)
    cpdef add_ranges(self, list fields)
    @cython.locals(place=Py_ssize_t)
    cpdef add_bound(self, list fields)
    cdef Py_ssize_t _row(self, str name) except? -3
    cdef _start_column(self, str name)
    @cython.locals(place=Py_ssize_t, slot=Py_ssize_t, row=Py_ssize_t, value=double)
    cdef _add_entry(self, str name, str text)
    cdef list _pairs(self, str section, list fields)
    cdef bint _counts(self, str name) except -1
    cdef _set_bound(self, str kind, str name, double value)
