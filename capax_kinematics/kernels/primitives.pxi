# What the kernels stand on, in C. primitives.py documents each name.

cimport numpy as cnp
from libc.math cimport atan2, ceil, copysign, cos, fabs, floor, isfinite, sin, sqrt
from libc.math cimport INFINITY as inf, M_PI as pi, NAN as nan

# The kernels pass small structs by value, which is only fast where the calls are inlined.
cdef extern from *:
    """
    #if defined(__GNUC__)
    #undef CYTHON_INLINE
    #define CYTHON_INLINE inline __attribute__((always_inline))
    #endif

    /* These serve both doubles and lanes. 1.5 * 2^52 leaves no bit for a fraction. */
    #define NEAREST_WHOLE(x) (((x) + 6755399441055744.0) - 6755399441055744.0)
    #define PAST_QUARTERS(x, k) (((x) - (k) * 1.5707963267341256) - (k) * 6.077100506506192e-11)
    /* Taylor series, for |r| <= pi/4 and u = r^2. */
    #define SINE_SERIES(r, u) (r + r * u * ( \\
        (-1 / 6.0 + u * (1 / 120.0)) + (-1 / 5040.0 + u * (1 / 362880.0)) * (u * u) \\
        + (-1 / 39916800.0 + u * (1 / 6227020800.0) - (u * u) * (1 / 1307674368000.0)) \\
        * ((u * u) * (u * u))))
    #define COSINE_SERIES(u) (1.0 + u * ( \\
        (-1 / 2.0 + u * (1 / 24.0)) + (-1 / 720.0 + u * (1 / 40320.0)) * (u * u) \\
        + ((-1 / 3628800.0 + u * (1 / 479001600.0)) \\
           + (-1 / 87178291200.0 + u * (1 / 20922789888000.0)) * (u * u)) \\
        * ((u * u) * (u * u))))
    """
    double NEAREST_WHOLE(double) nogil
    double PAST_QUARTERS(double, double) nogil
    double SINE_SERIES(double, double) nogil
    double COSINE_SERIES(double) nogil

cnp.import_array()

COMPILED = True


cdef inline bint is_packed(object value) noexcept:
    return (
        cnp.PyArray_CheckExact(value)
        and cnp.PyArray_TYPE(<cnp.ndarray>value) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(<cnp.ndarray>value)
    )


cdef inline Py_ssize_t dimensions(object array) noexcept:
    return cnp.PyArray_NDIM(<cnp.ndarray>array)


cdef inline Py_ssize_t extent(object array, int axis) noexcept:
    return cnp.PyArray_DIM(<cnp.ndarray>array, axis)


cdef inline object new_matrix(Py_ssize_t rows, Py_ssize_t columns):
    cdef cnp.npy_intp[2] shape = [rows, columns]
    return cnp.PyArray_SimpleNew(2, shape, cnp.NPY_DOUBLE)


cdef inline Py_ssize_t as_index(double x) noexcept nogil:
    return <Py_ssize_t>x


# Python's // and %, which round down where C's round toward zero.

cdef inline Py_ssize_t floor_quotient(Py_ssize_t a, Py_ssize_t b) noexcept nogil:
    return a // b - (a % b != 0 and (a < 0) != (b < 0))


cdef inline Py_ssize_t floor_remainder(Py_ssize_t a, Py_ssize_t b) noexcept nogil:
    return a - b * floor_quotient(a, b)


cdef inline double complex make_complex(double real, double imag) noexcept nogil:
    cdef double complex z
    z.real, z.imag = real, imag
    return z


# The C library's round, atan2, sin and cos branch on their argument, and took half of the solvers'
# time. These have no branch to mispredict, and are good to 5e-16.

cdef inline double nearest_whole(double x) noexcept nogil:
    return NEAREST_WHOLE(x)


cdef inline double angle(double complex z) noexcept nogil:
    cdef double x = fabs(z.real), y = fabs(z.imag)
    cdef double low = x if x < y else y, high = x if x > y else y
    # Fold into the first octant, and turn back by pi/8, so that |t| <= tan(pi/8).
    cdef double t = (low - 0.41421356237309503 * high) / (high + 0.41421356237309503 * low + 1e-300)
    cdef double u = t * t, u2 = u * u, u4 = u2 * u2
    cdef double series = (  # a Chebyshev fit of (atan(t) / t - 1) / u
        (-0.3333333333333325 + 0.19999999999898324 * u)
        + (-0.1428571426608229 + 0.11111109635603796 * u) * u2
        + (
            (-0.09090852527088297 + 0.07691054614825647 * u)
            + (-0.06649607953399717 + 0.057362969593526145 * u) * u2
            + (-0.04483218628995374 + 0.022748939747779046 * u) * u4
        ) * u4
    )
    cdef double from_diagonal = pi / 8 - (t + t * u * series)
    cdef double from_upright = pi / 4 - copysign(from_diagonal, y - x)
    return copysign(pi / 2 - copysign(from_upright, z.real), z.imag)


cdef double[5] QUARTER_TURNS = [0.0, 1.0, 0.0, -1.0, 0.0]


cdef inline double complex polar(double radians) noexcept nogil:
    if not fabs(radians) < 1e5:
        return make_complex(cos(radians), sin(radians))
    cdef double quarters = nearest_whole(radians * (2 / pi))
    cdef double r = PAST_QUARTERS(radians, quarters), u = r * r
    cdef double s = SINE_SERIES(r, u), c = COSINE_SERIES(u)
    cdef int k = (<int>quarters) & 3
    return make_complex(c, s) * make_complex(QUARTER_TURNS[k + 1], QUARTER_TURNS[k])
