# What the kernels stand on, in C. primitives.py documents each name.

cimport numpy as cnp
from libc.math cimport atan2, ceil, copysign, cos, fabs, floor, isfinite, sin, sqrt
from libc.math cimport INFINITY as inf, M_PI as pi, NAN as nan

cnp.import_array()

COMPILED = True

ctypedef double* Floats


cdef inline bint is_packed(object value) noexcept:
    return (
        cnp.PyArray_CheckExact(value)
        and cnp.PyArray_TYPE(<cnp.ndarray>value) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(<cnp.ndarray>value)
    )


cdef inline Floats floats(object array) noexcept:
    return <Floats>cnp.PyArray_DATA(<cnp.ndarray>array)


cdef inline Floats tail(Floats values, Py_ssize_t start) noexcept nogil:
    return values + start


cdef inline Py_ssize_t dimensions(object array) noexcept:
    return cnp.PyArray_NDIM(<cnp.ndarray>array)


cdef inline Py_ssize_t extent(object array, int axis) noexcept:
    return cnp.PyArray_DIM(<cnp.ndarray>array, axis)


cdef inline object new_matrix(Py_ssize_t rows, Py_ssize_t columns):
    cdef cnp.npy_intp[2] shape = [rows, columns]
    return cnp.PyArray_SimpleNew(2, shape, cnp.NPY_DOUBLE)


cdef inline double complex make_complex(double real, double imag) noexcept nogil:
    cdef double complex z
    z.real, z.imag = real, imag
    return z
