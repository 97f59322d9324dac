from adaptive_lp.core cimport native


cdef class FormView:
    cdef list owner
    cdef readonly object form
    cdef long rows, cols
    cdef native.Ints start, index
    cdef native.Floats value, cost, lower, upper
