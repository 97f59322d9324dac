from adaptive_lp.core cimport native

cpdef tuple graph_of(cliques, long size)
