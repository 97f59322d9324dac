"""Lists, heaps and sorting for loops that run without the GIL."""
