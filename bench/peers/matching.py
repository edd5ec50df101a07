"""Baselines: each paper's maths in plain NumPy, from 8-bit pictures to an 8-bit result."""

import warnings

import numpy as np
from skimage.color import lab2rgb, rgb2lab


def _power(matrix, exponent):
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * values**exponent) @ vectors.T


def _match_covariance(ours, theirs):
    covariance = np.cov(ours)
    root, inverse_root = _power(covariance, 0.5), _power(covariance, -0.5)
    matrix = inverse_root @ _power(root @ np.cov(theirs) @ root, 0.5) @ inverse_root
    return matrix @ (ours - ours.mean(1, keepdims=True)) + theirs.mean(1, keepdims=True)


def _floats(image):
    return image.reshape(-1, 3).T.astype(np.float64, order="C") / 255


def _bytes(planes):
    return np.clip(planes * 255 + 0.5, 0, 255).T.astype(np.uint8, order="C")


def _match_histograms(ours, theirs):
    matched = np.empty_like(ours)
    for channel in range(3):
        _, level_of, counts = np.unique(ours[channel], return_inverse=True, return_counts=True)
        levels, their_counts = np.unique(theirs[channel], return_counts=True)
        shares, their_shares = np.cumsum(counts) / ours.shape[1], np.cumsum(their_counts) / theirs.shape[1]
        matched[channel] = np.interp(shares, their_shares, levels)[level_of]
    return matched


def _match_deviations(values, ours, theirs):
    gain = theirs.std(1, keepdims=True) / ours.std(1, keepdims=True)
    return (values - ours.mean(1, keepdims=True)) * gain + theirs.mean(1, keepdims=True)


def _match_quantiles(values, ours, theirs, knots):
    shares = np.linspace(0, 1, knots)
    x, y = np.quantile(ours, shares), np.quantile(theirs, shares)
    for i in range(1, knots):
        if x[i] <= x[i - 1]:
            x[i] = x[i - 1] + 1e-4
    return np.interp(values, x, y)


def mkl(source, reference):
    def work():
        ours, theirs = (image.reshape(-1, 3).T.astype(np.float64, order="C") for image in (source, reference))
        return np.clip(_match_covariance(ours, theirs) + 0.5, 0, 255).T.astype(np.uint8, order="C")

    return work


def hm(source, reference):
    return lambda: _bytes(_match_histograms(_floats(source), _floats(reference)))


def hm_mkl_hm(source, reference):
    def work():
        theirs = _floats(reference)
        return _bytes(_match_histograms(_match_covariance(_match_histograms(_floats(source), theirs), theirs), theirs))

    return work


def reinhard(source, reference):
    cones = np.array([[0.3811, 0.5783, 0.0402], [0.1967, 0.7244, 0.0782], [0.0241, 0.1288, 0.8444]])
    opponents = np.array([[1, 1, 1], [1, 1, -2], [1, -1, 0]]) / np.sqrt([[3], [6], [2]])

    def work():
        ours, theirs = (opponents @ np.log10(cones @ np.maximum(_floats(image), 1 / 255)) for image in (source, reference))
        return _bytes(np.linalg.inv(cones) @ 10 ** (opponents.T @ _match_deviations(ours, ours, theirs)))

    return work


def _card(image, mask):
    return image[mask["y"] : mask["y"] + mask["height"], mask["x"] : mask["x"] + mask["width"]]


def _in_lab(change, source, reference, mask):
    """Lab is float, by scikit-image, and scaled as bytes would hold it. Of the reference only the card is converted."""
    scale, neutral = np.float32([2.55, 1, 1]), np.float32([0, 128, 128])

    def work():
        lab, theirs = (rgb2lab(image / np.float32(255)) * scale + neutral for image in (source, _card(reference, mask)))
        planes = change(*(image.reshape(-1, 3).T for image in (lab, _card(lab, mask), theirs)))
        with warnings.catch_warnings(action="ignore"):
            rgb = lab2rgb((np.clip(planes, 0, 255).T.astype(np.float32) - neutral) / scale)
        return (rgb * 255 + 0.5).astype(np.uint8, order="C")

    return work


def lab_mean_std(source, reference, mask):
    def change(values, ours, theirs):
        return _match_deviations(values, ours.astype(np.float64), theirs.astype(np.float64))

    return _in_lab(change, source, reference, mask)


def lab_ab_quantile(source, reference, mask):
    def change(values, ours, theirs):
        return np.stack([values[0], *(_match_quantiles(values[c], ours[c], theirs[c], 513) for c in (1, 2))])

    return _in_lab(change, source, reference, mask)


def rgb_quantile(source, reference, mask):
    def work():
        ours, theirs = _card(source, mask), _card(reference, mask)
        planes = [_match_quantiles(source[..., c], ours[..., c], theirs[..., c], 1025) for c in range(3)]
        return (np.stack(planes, -1) + 0.5).astype(np.uint8)

    return work
