"""Random variates of each shape, scaled so that a row is its standard uncertainty times one of them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import ndtr, stdtrit

from ..contributor import Contributor

_ROOT_2, _ROOT_3, _ROOT_6 = math.sqrt(2), math.sqrt(3), math.sqrt(6)


def draw(generator: np.random.Generator, shape: str, dof: float, count: int) -> Any:
    """In single precision, whose logarithms and cosines are several times as fast. They are summed in double."""
    first = generator.random(count, dtype=np.float32)
    if shape == "rectangular":
        return (first - 0.5) * (2 * _ROOT_3)
    if shape == "u-shaped":
        return np.cos(first * math.pi) * _ROOT_2
    second = generator.random(count, dtype=np.float32)
    if shape == "triangular":
        return (first - second) * _ROOT_6
    # Box–Muller, and Bailey's form of it for Student's t.
    radius = -2 * np.log(1 - first)
    if dof < 1e7:
        radius = dof * np.expm1((radius if dof >= 1 else radius.astype(float)) / dof)
    return np.sqrt(radius) * np.cos(second * math.pi)


def draw_correlated(generator: np.random.Generator, rows: Sequence[Contributor], root: Any, count: int) -> list[Any]:
    """`root` times its transpose is the rows' correlation matrix.

    Normal rows with one dof follow a multivariate normal or t (JCGM 102, 5.3.2). Any other mix is
    joined by a Gaussian copula, which keeps each row's own shape.
    """
    normals = np.einsum("ij,jk->ik", root, generator.standard_normal((len(rows), count)))
    if all(row.distribution.shape == "normal" and row.dof == rows[0].dof for row in rows):
        dof = rows[0].dof
        return list(normals if math.isinf(dof) else normals / np.sqrt(generator.chisquare(dof, count) / dof))
    return [_reshaped(normal, row.distribution.shape, row.dof) for normal, row in zip(normals, rows, strict=True)]


def _reshaped(normal: Any, shape: str, dof: float) -> Any:
    if shape == "normal":
        return normal if math.isinf(dof) else stdtrit(dof, ndtr(normal))
    centred = 2 * ndtr(normal) - 1
    if shape == "triangular":
        return np.sign(centred) * (1 - np.sqrt(1 - np.abs(centred))) * _ROOT_6
    return centred * _ROOT_3 if shape == "rectangular" else np.sin(centred * (math.pi / 2)) * _ROOT_2
