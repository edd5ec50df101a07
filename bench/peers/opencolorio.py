"""OpenColorIO's CPU processor at its best: built beforehand, and run on bands of the frame by several threads.

OpenColorIO has no threads of its own, but its Python module releases the interpreter's lock.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import PyOpenColorIO as ocio

DEPTHS = {"uint8": ocio.BIT_DEPTH_UINT8, "uint16": ocio.BIT_DEPTH_UINT16, "float32": ocio.BIT_DEPTH_F32}
BANDS_PER_THREAD = 4


def _applying(image, config, transform, threads):
    depth = DEPTHS[image.dtype.name]
    cpu = config.getProcessor(transform).getOptimizedCPUProcessor(depth, depth, ocio.OPTIMIZATION_DEFAULT)
    out = np.zeros_like(image)
    _, width, channels = image.shape
    sources, targets = (
        [
            ocio.PackedImageDesc(band, width, len(band), channels, depth, *reversed(image.strides))
            for band in np.array_split(pixels, BANDS_PER_THREAD * threads)
        ]
        for pixels in (image, out)
    )
    pool = ThreadPoolExecutor(threads)

    def work():
        list(pool.map(cpu.apply, sources, targets))
        return out

    # The descriptions do not keep the arrays alive.
    work.image = image
    work.version = ocio.__version__
    return work


def lut(image, path, threads):
    transform = ocio.FileTransform(path, interpolation=ocio.INTERP_TETRAHEDRAL)
    return _applying(image, ocio.Config.CreateRaw(), transform, threads)


def cdl(image, slope, offset, power, saturation, threads):
    transform = ocio.CDLTransform(slope=slope, offset=offset, power=power, sat=saturation)
    return _applying(image, ocio.Config.CreateRaw(), transform, threads)


def view(image, config, src, display, view, threads):
    return _applying(image, ocio.Config.CreateFromFile(config), ocio.DisplayViewTransform(src, display, view), threads)
