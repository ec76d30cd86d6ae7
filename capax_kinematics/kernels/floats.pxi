# A run of doubles, as a bare pointer. primitives.py documents each name.

ctypedef double* Floats


cdef inline Floats floats(object array) noexcept:
    return <Floats>cnp.PyArray_DATA(<cnp.ndarray>array)


cdef inline Floats tail(Floats values, Py_ssize_t start) noexcept nogil:
    return values + start


cdef inline double* address_of(Floats values, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
    return values + start
