from adaptive_lp.core cimport native, scans, validation

cpdef store(tuple checks, dict given, dict stored)
