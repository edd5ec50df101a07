"""The OpenCV and scikit-image calls that KALMUS makes, with its default settings."""

import cv2
import numpy as np
from scipy import ndimage
from skimage import morphology, segmentation
from skimage.filters import rank


def kmeans(image, clusters, attempts):
    points = image.reshape(-1, 3).astype(np.float32)
    until = (cv2.TERM_CRITERIA_EPS + cv2.TERM_CRITERIA_MAX_ITER, 10, 1.0)
    return lambda: cv2.kmeans(points, clusters, None, until, attempts, cv2.KMEANS_RANDOM_CENTERS)[2]


def watershed(image):
    def work():
        smooth = rank.median(cv2.cvtColor(image, cv2.COLOR_RGB2GRAY), morphology.disk(5))
        gradient = rank.gradient(smooth, morphology.disk(5))
        place = min(gradient.size - 1, int(gradient.size * (0.5 + min(0.45, 6.25 / (gradient.std() + 1e-6)))))
        threshold = max(1, np.partition(gradient.ravel(), place)[place])
        flat = rank.gradient(smooth, morphology.disk(15)) < threshold
        markers, _ = ndimage.label(morphology.remove_small_objects(flat, int(gradient.size * 0.0004)))
        return segmentation.watershed(gradient, markers).astype(np.int32) - 1

    return work


def grabcut(image):
    height, width, _ = image.shape

    def work():
        cv2.setRNGSeed(0)
        classes = np.zeros((height, width), np.uint8)
        cv2.grabCut(image, classes, (width // 6, 0, 2 * width // 3, height - 1), None, None, 3, cv2.GC_INIT_WITH_RECT)
        return classes & 1

    return work
