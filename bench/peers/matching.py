"""Baselines: each paper's maths in plain NumPy, from 8-bit pictures to an 8-bit result."""

import numpy as np


def _power(matrix, exponent):
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * values**exponent) @ vectors.T


def mkl(source, reference):
    def work():
        ours, theirs = (image.reshape(-1, 3).T.astype(np.float64, order="C") for image in (source, reference))
        root, inverse_root = (_power(covariance, exponent) for covariance in [np.cov(ours)] for exponent in (0.5, -0.5))
        matrix = inverse_root @ _power(root @ np.cov(theirs) @ root, 0.5) @ inverse_root
        matched = matrix @ (ours - ours.mean(1, keepdims=True)) + theirs.mean(1, keepdims=True)
        return np.clip(matched + 0.5, 0, 255).T.astype(np.uint8, order="C")

    return work
