"""The one spatial kernel, of the forecast's places and of the declustering study.

    f(r) = (q - 1) / (π S) (1 + r² / S)^-q

r is in km and S, the square of its width, in km². It integrates to 1 over the plane.
"""

import math
from typing import Any

import numpy as np
from numba.extending import register_jitable

from seiscore.engine.jit import long_kernel

# The forecast's q. With it the kernel has a closed form along a line.
Q = 2.0


@register_jitable
def density(squared_km: Any, S: Any, q: float = Q) -> Any:
    """f, per km², at these squared distances."""
    return (q - 1) / (math.pi * S) / (1 + squared_km / S) ** q


@register_jitable
def beyond(squared_km: Any, S: Any, q: float = Q) -> Any:
    """The share that falls further away than these squared distances."""
    return 1 / (1 + squared_km / S) ** (q - 1)


@register_jitable
def distance_km(share_beyond: Any, S: Any, q: float = Q) -> Any:
    """The inverse of `beyond`, which makes a uniform number a draw."""
    return np.sqrt(S * (1 / share_beyond ** (1 / (q - 1)) - 1))


@long_kernel
def line_density(
    points: np.ndarray, centres: np.ndarray, directions: np.ndarray, lengths_km: np.ndarray, S: np.ndarray
) -> np.ndarray:
    """Lines by points: f with q = 2, averaged along each line. Places and unit directions are complex numbers."""
    out, x, y = np.empty((len(centres), len(points))), points.real.copy(), points.imag.copy()
    for i in range(len(centres)):
        own, centre, cosine, sine, length, spread = (
            out[i],
            centres[i],
            directions[i].real,
            directions[i].imag,
            lengths_km[i],
            S[i],
        )
        for j in range(len(x)):
            along = (x[j] - centre.real) * cosine + (y[j] - centre.imag) * sine
            narrowness = 1 / math.sqrt(
                spread + ((y[j] - centre.imag) * cosine - (x[j] - centre.real) * sine) ** 2
            )
            far, near = (along + length / 2) * narrowness, (along - length / 2) * narrowness
            product = (1 + far**2) * (1 + near**2)
            # atan(far) - atan(near), halved three times so that a short series does: this loop then vectorises.
            t = (far - near) / (math.sqrt(product) + 1 + far * near)
            t /= 1 + math.sqrt(1 + t * t)
            t /= 1 + math.sqrt(1 + t * t)
            u = t * t
            angle = (
                8 * t * (1 - u * (1 / 3 - u * (1 / 5 - u * (1 / 7 - u * (1 / 9 - u * (1 / 11 - u / 13))))))
            )
            rise = angle + (far - near) * (1 - far * near) / product
            own[j] = spread * max(rise, 0.0) * narrowness**3 / (2 * math.pi * length)
    return out
