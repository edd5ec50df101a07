"""OpenColorIO's CPU processor by its fastest call, with the processor built beforehand."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import PyOpenColorIO as ocio

DEPTHS = {"uint8": ocio.BIT_DEPTH_UINT8, "uint16": ocio.BIT_DEPTH_UINT16, "float32": ocio.BIT_DEPTH_F32}


def _applying(image, config, transform):
    depth = DEPTHS[image.dtype.name]
    cpu = config.getProcessor(transform).getOptimizedCPUProcessor(depth, depth, ocio.OPTIMIZATION_DEFAULT)
    out = np.zeros_like(image)
    height, width, channels = image.shape
    source, target = (
        ocio.PackedImageDesc(pixels, width, height, channels, depth, *reversed(image.strides)) for pixels in (image, out)
    )

    def work():
        cpu.apply(source, target)
        return out

    # The descriptions do not keep the arrays alive.
    work.image = image
    return work


def lut(image, path):
    return _applying(image, ocio.Config.CreateRaw(), ocio.FileTransform(path, interpolation=ocio.INTERP_TETRAHEDRAL))


def cdl(image, slope, offset, power, saturation):
    transform = ocio.CDLTransform(slope=slope, offset=offset, power=power, sat=saturation)
    return _applying(image, ocio.Config.CreateRaw(), transform)


def view(image, config, src, display, view):
    return _applying(image, ocio.Config.CreateFromFile(config), ocio.DisplayViewTransform(src, display, view))


def view_in_bands(image, config, src, display, view, threads):
    """OpenColorIO has no threads of its own, but its module releases Python's lock. The image is float RGBA."""
    transform = ocio.DisplayViewTransform(src, display, view)
    cpu = ocio.Config.CreateFromFile(config).getProcessor(transform).getDefaultCPUProcessor()
    out = np.zeros_like(image)
    sources, targets = (
        [ocio.PackedImageDesc(band, band.shape[1], band.shape[0], 4) for band in np.array_split(pixels, 8 * threads)]
        for pixels in (image, out)
    )
    pool = ThreadPoolExecutor(threads)

    def work():
        list(pool.map(cpu.apply, sources, targets))
        return out

    # The descriptions do not keep the arrays alive.
    work.image = image
    return work
