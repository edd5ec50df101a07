"""Makes test/fixtures/io with other people's encoders.

Run it with Debian's python3, and python3-pil, python3-opencv, python3-tifffile, imagemagick, openimageio-tools and
libimage-exiftool-perl. Most files hold the pattern of test/io/pattern.ts. Beside a lossy one stands NAME.raw, the
samples as Pillow decodes them.
"""

import io
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import cv2
import numpy as np
import tifffile
from PIL import Image, ImageCms

from profiles import PROFILES

HERE = Path(__file__).resolve().parent
OUT = HERE.parents[1] / "test" / "fixtures" / "io"
WIDTH, HEIGHT = 19, 18
ORIENTATION_TAG = 0x112


def pattern(channels: int, bits: int = 8) -> np.ndarray:
    y, x, c = np.mgrid[:HEIGHT, :WIDTH, :channels]
    codes = (x * 1733 + y * 2617 + c * 16411 + x * y * 97) % 65536 >> (16 - bits)
    return codes.astype(np.uint8 if bits <= 8 else np.uint16).squeeze()


def floats(channels: int) -> np.ndarray:
    return (pattern(channels).astype(np.float32) - 32) / 16


def run(*arguments) -> None:
    subprocess.run([str(argument) for argument in arguments], check=True, stdout=subprocess.DEVNULL)


def staged(samples: np.ndarray) -> Path:
    path = Path(tempfile.mkstemp(".tif", dir=work)[1])
    gray = samples.ndim == 2 or samples.shape[2] == 2
    extra = ["unassalpha"] if samples.ndim == 3 and samples.shape[2] % 2 == 0 else None
    tifffile.imwrite(path, samples, photometric="minisblack" if gray else "rgb", extrasamples=extra, metadata=None)
    return path


def magick(samples: np.ndarray, name: str, options: str = "") -> None:
    run("convert", staged(samples), "-strip", *options.split(), name)


def keep_decoded(name: str, mode: str) -> None:
    Path(name + ".raw").write_bytes(Image.open(name).convert(mode).tobytes())


def save(image: Image.Image, name: str, decoded_as: str = "", **options) -> None:
    image.save(name, **options)
    if decoded_as:
        keep_decoded(name, decoded_as)


def make_png() -> None:
    magick(pattern(4), "interlaced.png", "-interlace PNG")
    magick(pattern(3, 16), "interlaced-16.png", "-interlace PNG")
    magick(pattern(2), "gray-alpha.png", "-define png:color-type=4")
    magick(pattern(4, 16), "rgba-16.png")
    magick(pattern(1, 2) * 85, "gray-2.png", "-define png:bit-depth=2 -define png:color-type=0")
    save(indexed, "indexed.png", "RGB")
    save(indexed, "indexed-alpha.png", "RGBA", transparency=bytes(range(0, 256, 16)))
    save(rgb, "keyed.png", "RGBA", transparency=rgb.getpixel((3, 2)))


def make_jpeg() -> None:
    save(rgb, "baseline.jpg", "RGB")
    save(rgb, "progressive.jpg", "RGB", progressive=True, subsampling=0)
    # These two hold the same coefficients, in 4:2:0 and with restart markers.
    for name, progressive in [("restarts.jpg", 0), ("restarts-progressive.jpg", 1)]:
        settings = [cv2.IMWRITE_JPEG_PROGRESSIVE, progressive, cv2.IMWRITE_JPEG_RST_INTERVAL, 2]
        cv2.imwrite(name, np.tile(pattern(3), (3, 3, 1)), settings)
    save(gray, "gray.jpg", "L")
    save(cmyk, "cmyk.jpg", "RGB")
    run("convert", "cmyk.jpg", "-quality", "90", "ycck.jpg")
    keep_decoded("ycck.jpg", "RGB")
    cmyk.save("press.jpg", icc_profile=PROFILES["press"])
    converted = ImageCms.profileToProfile(
        Image.open("press.jpg"),
        io.BytesIO(PROFILES["press"]),
        ImageCms.createProfile("sRGB"),
        ImageCms.Intent.RELATIVE_COLORIMETRIC,
        "RGB",
        flags=0x2000 | 0x0100,  # Black point compensation, and no resampling.
    )
    Path("press.jpg.raw").write_bytes(converted.tobytes())


def make_webp_and_gif() -> None:
    flipped = [rgb.transpose(Image.Transpose.ROTATE_180)]
    save(rgb, "lossy.webp", "RGB")
    save(rgba, "lossy-alpha.webp", "RGBA")
    save(rgb, "lossless.webp", lossless=True)
    save(rgb, "animated.webp", "RGBA", lossless=True, save_all=True, append_images=flipped)
    inset = Image.new("RGBA", rgb.size)
    inset.paste(rgba.crop((4, 2, 15, 12)), (4, 2))
    save(inset, "inset.webp", "RGBA", lossless=True, save_all=True, append_images=flipped)
    save(indexed, "interlaced.gif", "RGB", interlace=True)
    save(indexed, "animated.gif", "RGB", interlace=False, save_all=True, append_images=flipped)
    save(indexed, "transparent.gif", "RGBA", transparency=3)
    magick(np.full((2, 3, 3), [255, 0, 0], np.uint8), "inset.gif", "-repage 6x5+2+1")


def make_tiff() -> None:
    def write(name: str, samples: np.ndarray, photometric: str = "rgb", **options) -> None:
        tifffile.imwrite(name, samples, photometric=photometric, metadata=None, **options)

    write("tiled.tif", pattern(3), tile=(16, 16), compression="zlib")
    write("big-endian-16.tif", pattern(3, 16), byteorder=">", rowsperstrip=5)
    write("bigtiff.tif", pattern(4), bigtiff=True, extrasamples=["unassalpha"])
    write("planar-16.tif", pattern(3, 16).transpose(2, 0, 1), planarconfig="separate", rowsperstrip=7)
    write("planar-tiled.tif", pattern(3).transpose(2, 0, 1), planarconfig="separate", tile=(16, 16), compression="zlib")
    write("extra-samples.tif", pattern(6), planarconfig="contig", extrasamples=["unassalpha", 0, 0])
    write("white-is-zero.tif", 255 - pattern(1), "miniswhite")
    write("half.tif", floats(3).astype(np.float16), compression="zlib")
    write("double.tif", floats(1).astype(np.float64), "minisblack", compression="zlib")
    write("signed.tif", np.array([[-32767, 0, 32767]], np.int16), "minisblack")
    write("premultiplied.tif", np.array([[[10, 20, 51, 51], [0, 0, 0, 0]]], np.uint8), extrasamples=["assocalpha"])
    write("preview.dng", pattern(3)[:2, :2], extratags=[(50706, "B", 4, (1, 4, 0, 0))])
    run("oiiotool", staged(floats(3)), "--tile", 16, 16, "--compression", "zip", "-o", "float-tiled.tif")
    magick(pattern(2), "lzw-gray-alpha.tif", "-compress LZW")
    run("oiiotool", staged(np.round(pattern(3, 12) * (65535 / 4095)).astype(np.uint16)), "-d", "uint12", "-o", "rgb-12.tif")
    magick(pattern(3), "lab.tif", "-resize 2x2 -colorspace Lab")
    magick(pattern(3), "jpeg.tif", "-colorspace YCbCr -compress JPEG")
    keep_decoded("jpeg.tif", "RGB")
    save(rgb.convert("YCbCr"), "ycbcr.tif", "RGB", compression="tiff_lzw")
    save(gray.convert("1"), "fax.tif", "L", compression="group4")
    save(indexed, "indexed.tif", "RGB")
    save(cmyk, "cmyk.tif", "RGB", compression="packbits")


def make_exr() -> None:
    def write(name: str, *arguments) -> None:
        run("oiiotool", "--no-autopremult", "--nosoftwareattrib", *arguments, "-o", name)

    three, four = staged(floats(3)), staged(floats(4))
    one = [staged(floats(1)), "--chnames"]
    for compression in ("none", "rle", "zips", "zip", "piz", "pxr24"):
        write(f"half-{compression}.exr", three, "-d", "half", "--compression", compression)
    write("float.exr", three)
    write("tiled.exr", three, "--tile", 8, 8)
    write("bottom-up.exr", three, "--attrib", "openexr:lineOrder", "decreasingY")
    write("flow.exr", four)
    write("red-green.exr", three, "--ch", "R,G")
    write("depth-beside.exr", four, "--chnames", "R,G,B,Z", "-d", "half", "-d", "Z=float")
    for name in "VYZ":
        write(f"only-{name.lower()}.exr", *one, name)
    write("ids.exr", "--pattern", "constant:color=1", "2x1", 1, "--chnames", "id", "-d", "uint32")
    for compression in ("zip", "piz"):
        window = ["--origin", "-3+4", "--fullsize", "12x30+1+2", "--compression", compression]
        write(f"window-{compression}.exr", three, *window)

    def layer(source: Path, name: str, letters: str) -> list:
        return [source, "--chnames", ",".join(f"ViewLayer.{name}.{letter}" for letter in letters)]

    passes = [*layer(three, "Albedo", "RGB"), *layer(four, "Combined", "RGBA"), "--chappend"]
    passes += [*one, "ViewLayer.Depth.Z", "--chappend", *layer(three, "Normal", "XYZ"), "--chappend"]
    write("layers.exr", *passes, *layer(four, "Vector", "XYZW"), "--chappend", "-d", "half")
    named = ["--attrib", "oiio:subimagename"]
    write("parts.exr", *one, "Z", *named, "depth", three, *named, "rgba", "--siappend", "-a")
    write("deep.exr", "depth-beside.exr", "--cut", "2x2", "--deepen")
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "OpenEXR"], text=True).split()
    run("c++", HERE / "luminance_chroma.cc", "-o", f"{work}/yc", *flags)
    run(f"{work}/yc", "luminance-chroma.exr")


def make_tagged() -> None:
    for name, profile in PROFILES.items():
        Path(name + ".icc").write_bytes(profile)
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[ORIENTATION_TAG] = orientation
        rgb.crop((0, 0, 3, 2)).save(f"orientation-{orientation}.png", exif=exif)
    for source in ("baseline.jpg", "tiled.tif"):
        run("exiftool", "-n", "-Orientation=6", "-o", "turned" + Path(source).suffix, source)
    exif[ORIENTATION_TAG] = 6
    rgb.save("turned.webp", lossless=True, exif=exif)
    png = Path("orientation-6.png").read_bytes()
    exif_at, pixels_at, end_at = (png.index(name) - 4 for name in (b"eXIf", b"IDAT", b"IEND"))
    Path("exif-last.png").write_bytes(png[:exif_at] + png[pixels_at:end_at] + png[exif_at:pixels_at] + png[end_at:])
    for suffix, options in {"png": {}, "jpg": {}, "webp": {"lossless": True}, "tif": {}}.items():
        rgb.save(f"p3.{suffix}", icc_profile=PROFILES["p3"], **options)
    run("exiftool", "-ICC_Profile<=p3.icc", "-o", "p3.gif", "interlaced.gif")
    rgb.save("broken-profile.jpg", icc_profile=PROFILES["p3"][:150])
    rgb.save("broken-profile.png", icc_profile=PROFILES["p3"][:150])
    rgb.save("wrong-profile.jpg", icc_profile=PROFILES["press"])


rgb, rgba, gray = (Image.fromarray(pattern(channels)) for channels in (3, 4, 1))
cmyk = Image.fromarray(pattern(4), "CMYK")
indexed = rgb.quantize(16)
shutil.rmtree(OUT, ignore_errors=True)
OUT.mkdir(parents=True)
os.chdir(OUT)
with tempfile.TemporaryDirectory() as work:
    for make in (make_png, make_jpeg, make_webp_and_gif, make_tiff, make_exr, make_tagged):
        make()
