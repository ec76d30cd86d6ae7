"""The small geometric problems into which the families break an arm.

A point (x, y) of a plane is the complex number x + iy. A rotation by the angle q is the unit number
exp(iq), which the code calls a turn: multiplying by it rotates a point, and dividing rotates back.
"""
