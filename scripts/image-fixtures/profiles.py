"""Small ICC profiles (ICC.1:2010), built from published primaries and curves."""

import itertools
import struct

import numpy as np

D50 = np.array([0.9642, 1.0, 0.8249])
D65_XY = (0.3127, 0.3290)
BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
SRGB = [(0.64, 0.33), (0.30, 0.60), (0.15, 0.06)]
DISPLAY_P3 = [(0.68, 0.32), (0.265, 0.69), (0.15, 0.06)]
ADOBE_RGB = [(0.64, 0.33), (0.21, 0.71), (0.15, 0.06)]


def xyz_of(x: float, y: float) -> np.ndarray:
    return np.array([x / y, 1, (1 - x - y) / y])


def to_d50(primaries: list) -> np.ndarray:
    columns = np.array([xyz_of(*xy) for xy in primaries]).T
    white = xyz_of(*D65_XY)
    adaptation = np.linalg.inv(BRADFORD) @ np.diag((BRADFORD @ D50) / (BRADFORD @ white)) @ BRADFORD
    return adaptation @ (columns * np.linalg.solve(columns, white))


def srgb_to_linear(v: np.ndarray) -> np.ndarray:
    return np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4)


def fixed(values) -> bytes:
    return b"".join(struct.pack(">i", round(v * 65536)) for v in values)


def words(values) -> bytes:
    return np.round(np.asarray(values)).astype(">u2").tobytes()


def xyz_tag(xyz) -> bytes:
    return b"XYZ \0\0\0\0" + fixed(xyz)


def curve_tag(entries) -> bytes:
    return b"curv\0\0\0\0" + struct.pack(">I", len(entries)) + words(entries)


def assemble(version: int, kind: bytes, space: bytes, connection: bytes, tags: dict) -> bytes:
    tags = {b"wtpt": xyz_tag(D50), **tags}
    start = 132 + 12 * len(tags)
    table = body = b""
    for name, data in tags.items():
        table += name + struct.pack(">II", start + len(body), len(data))
        body += data + b"\0" * (-len(data) % 4)
    header = struct.pack(">I4xB3x4s4s4s12x4s28x", start + len(body), version, kind, space, connection, b"acsp")
    return (header + fixed(D50)).ljust(128, b"\0") + struct.pack(">I", len(tags)) + table + body


def shaper(version: int, primaries: list, curve: bytes) -> bytes:
    tags = {}
    for letter, column in zip((b"r", b"g", b"b"), to_d50(primaries).T):
        tags |= {letter + b"XYZ": xyz_tag(column), letter + b"TRC": curve}
    return assemble(version, b"mntr", b"RGB ", b"XYZ ", tags)


def table_tag(inputs: int, grid: int, nodes: np.ndarray, curve: np.ndarray) -> bytes:
    head = b"mft2\0\0\0\0" + bytes([inputs, 3, grid, 0]) + fixed(np.eye(3).flat) + struct.pack(">HH", len(curve), 2)
    return head + words(curve * 65535) * inputs + words(nodes) + words([0, 65535]) * 3


def rgb_table(primaries: list) -> bytes:
    corners = np.array(list(itertools.product([0, 1], repeat=3))) @ to_d50(primaries).T
    table = table_tag(3, 2, corners * 32768, srgb_to_linear(np.linspace(0, 1, 256)))
    return assemble(2, b"scnr", b"RGB ", b"XYZ ", {b"A2B0": table})


def press() -> bytes:
    """An invented press, whose inks absorb outside their own bands too."""
    absorbed = np.array([[0.85, 0.35, 0.15], [0.15, 0.85, 0.45], [0.02, 0.1, 0.85], [0.95, 0.95, 0.95]])
    inks = np.array(list(itertools.product([0, 0.5, 1], repeat=4)))
    relative = np.prod(1 - inks[:, :, None] * absorbed, axis=1) @ to_d50(SRGB).T / D50
    x, y, z = np.where(relative > (6 / 29) ** 3, np.cbrt(relative), relative * 841 / 108 + 4 / 29).T
    lab = np.stack([(116 * y - 16) * 652.8, (500 * (x - y) + 128) * 256, (200 * (y - z) + 128) * 256], axis=1)
    table = table_tag(4, 3, lab, np.array([0, 1]))
    return assemble(2, b"prtr", b"CMYK", b"Lab ", {b"A2B0": table, b"A2B1": table})


SRGB_CURVE = b"para\0\0\0\0\0\3\0\0" + fixed([2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045])
PROFILES = {
    "srgb": shaper(2, SRGB, curve_tag(srgb_to_linear(np.linspace(0, 1, 256)) * 65535)),
    "srgb-table": rgb_table(SRGB),
    "linear": shaper(2, SRGB, curve_tag([256])),
    "p3": shaper(4, DISPLAY_P3, SRGB_CURVE),
    "adobe-table": rgb_table(ADOBE_RGB),
    "adobe": shaper(2, ADOBE_RGB, curve_tag([563])),
    "gray": assemble(2, b"mntr", b"GRAY", b"XYZ ", {b"kTRC": curve_tag([461])}),
    "press": press(),
}
