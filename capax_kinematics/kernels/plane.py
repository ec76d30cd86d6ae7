"""Plane geometry with complex numbers. A turn by q is the unit number exp(iq)."""

from math import sqrt

from capax_kinematics.kernels.primitives import kernel


@kernel
def modulus(z: complex) -> float:
    """Return the length of `z`."""
    return sqrt(z.real * z.real + z.imag * z.imag)


@kernel
def times(z: complex, factor: float) -> complex:
    """Return factor * z, in half the multiplications that a complex product takes."""
    return complex(z.real * factor, z.imag * factor)


@kernel
def rotate_back(z: complex, turn: complex) -> complex:
    """Turn `z` back: z * conj(turn)."""
    return complex(z.real * turn.real + z.imag * turn.imag, z.imag * turn.real - z.real * turn.imag)


@kernel
def turn_between(start: complex, end: complex) -> complex:
    """Return the turn from one direction to another, or no turn if either is zero."""
    z = rotate_back(end, start)
    size = modulus(z)
    if size < 1e-150:
        return complex(1.0, 0.0)
    return times(z, 1.0 / size)
