from adaptive_lp.engine.working_support cimport WorkingSupport

cdef long SAMPLES
cdef double CAUTION

cpdef void estimate_weights(WorkingSupport support)
