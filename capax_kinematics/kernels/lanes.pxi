# Vector lanes, in C. primitives.py documents the names that kernels use, and the joiner writes the
# calls of those that start with `lanes_`.
#
# A condition is kept in the sign bit of each lane. Unlike the compiler's own vector comparisons,
# that stays vectorised in a function which is compiled once for each kind of CPU.

cdef extern from *:
    """
    #include <math.h>
    #include <stdint.h>

    #if defined(__GNUC__)
    #pragma GCC diagnostic ignored "-Wpsabi"  /* lanes never cross a call that is not inlined */
    #define LANE_COUNT 8
    typedef double float_lanes __attribute__((vector_size(64), aligned(8), may_alias));
    typedef int64_t bit_lanes __attribute__((vector_size(64), aligned(8), may_alias));
    #define LANE(x, i) ((x)[i])
    #define BITS(x) ((bit_lanes)(x))
    #define FROM_BITS(x) ((float_lanes)(x))
    #else
    #define LANE_COUNT 1
    typedef double float_lanes;
    typedef int64_t bit_lanes;
    typedef union { double number; int64_t bits; } one_lane;
    #define LANE(x, i) (x)
    static bit_lanes BITS(double x) { one_lane both; both.number = x; return both.bits; }
    static double FROM_BITS(int64_t x) { one_lane both; both.bits = x; return both.number; }
    #endif
    typedef struct { float_lanes real, imag; } complex_lanes;

    #define FOR_EACH_CPU
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__has_attribute)
    #if __has_attribute(target_clones) && !defined(CHECKS_BOUNDS_IN_C)
    #undef FOR_EACH_CPU
    #define FOR_EACH_CPU __attribute__((target_clones("avx512f", "avx2", "default")))
    #endif
    #endif

    #define LANES static CYTHON_INLINE float_lanes
    #define lanes_add(a, b) ((a) + (b))
    #define lanes_subtract(a, b) ((a) - (b))
    #define lanes_multiply(a, b) ((a) * (b))
    #define lanes_divide(a, b) ((a) / (b))
    #define lanes_negate(a) (-(a))
    #define lanes_less(a, b) (((a) - (b)) + 0.0)  /* the sum turns -0 into +0 */
    #define lanes_and(a, b) FROM_BITS(BITS(a) & BITS(b))
    #define lanes_or(a, b) FROM_BITS(BITS(a) | BITS(b))
    #define lanes_abs(a) FROM_BITS(BITS(a) & INT64_MAX)
    #define lanes_at(address) (*(float_lanes*)(address))
    #define lanes_put(address, a) (*(float_lanes*)(address) = (a))

    /* Not const: GCC would fold it before inlining, and then fill the lanes one by one. */
    static float_lanes lanes_zero;
    LANES float_spread(double x) { return x - lanes_zero; }
    LANES lanes_choose(float_lanes condition, float_lanes a, float_lanes b) {
        bit_lanes holds = BITS(condition) >> 63;
        return FROM_BITS((BITS(a) & holds) | (BITS(b) & ~holds));
    }
    LANES lanes_min(float_lanes a, float_lanes b) { return lanes_choose(a - b, a, b); }
    LANES lanes_max(float_lanes a, float_lanes b) { return lanes_choose(a - b, b, a); }
    LANES lanes_sqrt(float_lanes a) {
        float_lanes roots = a;
        for (int i = 0; i < LANE_COUNT; i++) LANE(roots, i) = sqrt(LANE(a, i));
        return roots;
    }
    LANES with_lane(float_lanes a, Py_ssize_t i, double x) { LANE(a, i) = x; return a; }
    static CYTHON_INLINE double lane_of(float_lanes a, Py_ssize_t i) { return LANE(a, i); }
    static CYTHON_INLINE int any_lane(float_lanes condition) {
    #if LANE_COUNT == 8
        typedef int64_t four_lanes __attribute__((vector_size(32)));
        typedef int64_t two_lanes __attribute__((vector_size(16)));
        union { float_lanes whole; four_lanes half[2]; } eight = {condition};
        union { four_lanes whole; two_lanes half[2]; } four = {eight.half[0] | eight.half[1]};
        two_lanes two = four.half[0] | four.half[1];
        return (two[0] | two[1]) < 0;
    #else
        return BITS(condition) < 0;
    #endif
    }
    static CYTHON_INLINE complex_lanes lanes_polar(float_lanes radians) {
        float_lanes quarters = NEAREST_WHOLE(radians * (2 / M_PI));
        float_lanes r = PAST_QUARTERS(radians, quarters), u = r * r;
        float_lanes s = SINE_SERIES(r, u), c = COSINE_SERIES(u);
        /* With k from -2 to 2, cos(k pi/2) = 1 - |k| and sin(k pi/2) = k (2 - |k|). */
        float_lanes k = quarters - 4.0 * NEAREST_WHOLE(0.25 * quarters);
        float_lanes x = 1.0 - lanes_abs(k), y = k * (1.0 + x);
        complex_lanes turn = {c * x - s * y, s * x + c * y};
        return turn;
    }
    """
    ctypedef void vectorised_void "FOR_EACH_CPU void"
    ctypedef struct float_lanes:
        pass
    ctypedef struct complex_lanes:
        float_lanes real, imag
    const Py_ssize_t LANE_COUNT
    float_lanes float_spread(double) nogil
    float_lanes lanes_add(float_lanes, float_lanes) nogil
    float_lanes lanes_subtract(float_lanes, float_lanes) nogil
    float_lanes lanes_multiply(float_lanes, float_lanes) nogil
    float_lanes lanes_divide(float_lanes, float_lanes) nogil
    float_lanes lanes_negate(float_lanes) nogil
    float_lanes lanes_less(float_lanes, float_lanes) nogil
    float_lanes lanes_and(float_lanes, float_lanes) nogil
    float_lanes lanes_or(float_lanes, float_lanes) nogil
    float_lanes lanes_choose(float_lanes, float_lanes, float_lanes) nogil
    float_lanes lanes_abs(float_lanes) nogil
    float_lanes lanes_min(float_lanes, float_lanes) nogil
    float_lanes lanes_max(float_lanes, float_lanes) nogil
    float_lanes lanes_sqrt(float_lanes) nogil
    complex_lanes lanes_polar(float_lanes) nogil
    float_lanes lanes_at(double*) nogil
    void lanes_put(double*, float_lanes) nogil
    float_lanes with_lane(float_lanes, Py_ssize_t, double) nogil
    double lane_of(float_lanes, Py_ssize_t) nogil
    bint any_lane(float_lanes) nogil


cdef inline float_lanes load_lanes(Floats values, Py_ssize_t slot) noexcept nogil:
    return lanes_at(address_of(values, slot * LANE_COUNT, LANE_COUNT))


cdef inline void store_lanes(Floats values, Py_ssize_t slot, float_lanes lanes) noexcept nogil:
    lanes_put(address_of(values, slot * LANE_COUNT, LANE_COUNT), lanes)
