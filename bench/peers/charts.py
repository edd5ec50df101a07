"""OpenCV's chart detector, with its default settings and all of its threads."""

import cv2
import numpy as np

# Where OpenCV's model of the chart has its patches, as shares of the box that it reports.
CENTERS = np.float32([[(1.5 + 2.75 * x) / 16.75, (1.5 + 2.75 * y) / 11.25] for y in range(4) for x in range(6)])


def mcc(image):
    bgr = cv2.cvtColor(image, cv2.COLOR_RGB2BGR)

    def work():
        detector = cv2.mcc.CCheckerDetector_create()
        if not detector.process(bgr, cv2.mcc.MCC24):
            raise RuntimeError("mcc found no chart")
        box = np.float32(detector.getBestColorChecker().getBox())
        place = cv2.getPerspectiveTransform(np.float32([[0, 0], [1, 0], [1, 1], [0, 1]]), box)
        return cv2.perspectiveTransform(CENTERS[None], place).astype(np.float64)

    return work
