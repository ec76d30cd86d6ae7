# What replaces floats.pxi under CAPAX_CHECK_BOUNDS=1: a pointer that knows its length.
# Cython's own boundscheck covers neither pointers nor C arrays.

from libc.stdio cimport fprintf, stderr
from libc.stdlib cimport abort

CHECKS_BOUNDS = True

# This build also tries the lanes as they run on a CPU with no AVX.
cdef extern from *:
    """
    #define CHECKS_BOUNDS_IN_C
    """

ctypedef struct Floats:
    double* data
    Py_ssize_t size


cdef Py_ssize_t in_bounds(Py_ssize_t index, Py_ssize_t size, const char* where) noexcept nogil:
    if index < 0 or index >= size:  # a kernel cannot raise
        fprintf(stderr, "%s: index %zd is outside an array of %zd.\n", where, index, size)
        abort()
    return index


cdef inline Floats sized_floats(double* data, Py_ssize_t size) noexcept nogil:
    cdef Floats values
    values.data, values.size = data, size
    return values


cdef inline Floats floats(object array) noexcept:
    if not is_packed(array):
        fprintf(stderr, "floats() was given an array that is not packed.\n")
        abort()
    return sized_floats(
        <double*>cnp.PyArray_DATA(<cnp.ndarray>array), cnp.PyArray_SIZE(<cnp.ndarray>array)
    )


cdef inline Floats tail(Floats values, Py_ssize_t start) noexcept nogil:
    in_bounds(start, values.size + 1, "tail()")
    return sized_floats(values.data + start, values.size - start)


cdef inline double* address_of(Floats values, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
    return values.data + in_bounds(start, values.size - count + 1, "lanes")
