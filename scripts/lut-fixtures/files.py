"""A small LUT of our own in each format that OpenColorIO reads, and each operation of CLF and CTF."""
import struct

SIDE = 3


def look(r, g, b):
    """Bends each channel differently and mixes them, so that a wrong order of rows or channels shows."""
    return (0.8 * r**0.7 + 0.15 * g * b, 0.7 * g**1.4 + 0.2 * r * r + 0.05, 0.6 * b**0.9 + 0.3 * r * (1 - g))


def nodes(red_fastest, side=SIDE):
    for i in range(side**3):
        index = (i // side**2, i // side % side, i % side)
        index = index[::-1] if red_fastest else index
        yield index, look(*(n / (side - 1) for n in index))


def row(values, scale=None):
    return " ".join(f"{v:.6f}" if scale is None else str(round(v * scale)) for v in values)


def cube(red_fastest=True, scale=None, side=SIDE):
    return "".join(row(rgb, scale) + "\n" for _, rgb in nodes(red_fastest, side))


def curves(length, powers=(0.6, 1.0, 1.8), scale=None):
    return "".join(row([(i / (length - 1)) ** p for p in powers], scale) + "\n" for i in range(length))


def correction(name, slope):
    return f"""<ColorCorrection id="{name}">
<SOPNode><Slope>{slope} 1 0.9</Slope><Offset>0.01 -0.02 0.03</Offset><Power>1.1 0.9 1.2</Power></SOPNode>
<SatNode><Saturation>0.8</Saturation></SatNode>
</ColorCorrection>
"""


def process_list(version, *operations):
    body = "".join(
        f'<{tag} inBitDepth="32f" outBitDepth="32f"{" " + attributes if attributes else ""}>{inner}</{tag}>\n'
        for tag, attributes, inner in operations
    )
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ProcessList id="a" {version}>\n{body}</ProcessList>\n'


def clf(*operations):
    return process_list('compCLFversion="3"', *operations)


def ctf(*operations):
    return process_list('version="2"', *operations)


ARRAY_1D = f'<Array dim="9 3">\n{curves(9)}</Array>'
ARRAY_3D = f'<Array dim="3 3 3 3">\n{cube(False)}</Array>'
LOG = 'base="10" linSideSlope="5.5" linSideOffset="0.05" logSideSlope="0.25" logSideOffset="0.39"'
LIMITS = "".join(
    f"<{name}Value>{value}</{name}Value>"
    for name, value in (("minIn", 0.1), ("maxIn", 0.9), ("minOut", 0.05), ("maxOut", 1.1))
)
HEX_CUBE = "\n".join(struct.pack("<3f", *rgb).hex().upper() for _, rgb in nodes(True))
PANDORA = f"channel 3d\nin {SIDE**3}\nout 4096\nformat lut\nvalues red green blue\n" + "".join(
    f"{i} {row(rgb, 4095)}\n" for i, (_, rgb) in enumerate(nodes(False))
)
HOUDINI = "Version\t\t{}\nFormat\t\tany\nType\t\t{}\nFrom\t\t0 {}\nTo\t\t0 1\nBlack\t\t0\nWhite\t\t1\nLength\t\t{}\nLUT:\n"

FILES = {
    "plain.cube": f'TITLE "plain"\nLUT_3D_SIZE {SIDE}\n{cube()}',
    "domain.cube": f"LUT_3D_SIZE {SIDE}\nDOMAIN_MIN -0.1 0 0.1\nDOMAIN_MAX 1 2 1.5\n{cube()}",
    "curves.cube": f"LUT_1D_SIZE 9\n{curves(9)}",
    "resolve.cube": f"LUT_1D_SIZE 9\nLUT_1D_INPUT_RANGE -0.1 2\nLUT_3D_SIZE {SIDE}\n{curves(9)}{cube()}",
    "flame.3dl": "0 256 512 768 1023\n" + cube(False, 4095, 5),
    "lustre.3dl": "3DMESH\nMesh 2 12\n0 200 500 800 1023\n" + cube(False, 4095, 5) + "\nLUT8\ngamma 1.0\n",
    "prelut.csp": "CSPLUTV100\n3D\n\nBEGIN METADATA\nnone\nEND METADATA\n\n"
    + "3\n0 0.5 2\n0 0.6 1\n" * 3
    + f"\n{SIDE} {SIDE} {SIDE}\n{cube()}",
    "curves.csp": "CSPLUTV100\n1D\n\n" + "2\n0 1\n0 1\n" * 3 + f"\n9\n{curves(9)}",
    "truelight.cub": f"# Truelight Cube v2.0\n# lutLength 9\n# iDims 3\n# oDims 3\n# width {SIDE} {SIDE} {SIDE}\n\n"
    + "# InputLUT\n"
    + "".join(row([(SIDE - 1) * (i / 8) ** 0.8] * 3) + "\n" for i in range(9))
    + f"\n# Cube\n{cube()}# end\n",
    "iridas.itx": f"LUT_3D_SIZE {SIDE}\n{cube()}",
    "iridas.look": f'<?xml version="1.0" ?>\n<look>\n<LUT>\n<size>"{SIDE}"</size>\n<data>"\n{HEX_CUBE}"\n</data>\n</LUT>\n</look>\n',
    "houdini-1d.lut": HOUDINI.format(1, "C", 1, 9) + "RGB {\n" + curves(9, (0.6,)) + "}\n",
    "houdini-3d.lut": HOUDINI.format(3, "3D+1D", 2, f"{SIDE} 9") + f"Pre {{\n{curves(9, (0.6,))}}}\n3D {{\n{cube()}}}\n",
    "discreet.lut": "LUT: 1 256 1024\n" + curves(256, (0.6,), 1023),
    "discreet-8to10.lut": "LUT: 1 256\n" + curves(256, (0.6,), 1023),
    "pandora.mga": PANDORA,
    "pandora.m3d": PANDORA,
    "nuke.vf": f"#Inventor V2.1 ascii\ngrid_size {SIDE} {SIDE} {SIDE}\n"
    + f"global_transform 0.3 0 0 0 0 0.3 0 0 0 0 0.3 0 0 0 0 1\ndata\n{cube(False)}",
    "curves.spi1d": f"Version 1\nFrom -0.1 1.5\nLength 9\nComponents 3\n{{\n{curves(9)}}}\n",
    "cube.spi3d": f"SPILUT 1.0\n3 3\n{SIDE} {SIDE} {SIDE}\n"
    + "".join(f"{row(index, 1)} {row(rgb)}\n" for index, rgb in nodes(False)),
    "matrix.spimtx": "0.8 0.15 0.05 655\n0.1 0.85 0.05 0\n-0.02 0.12 0.9 -1310\n",
    "one.cc": correction("one", 1.2),
    "two.ccc": f"<ColorCorrectionCollection>\n{correction('one', 1.2)}{correction('two', 0.7)}</ColorCorrectionCollection>\n",
    "two.cdl": "<ColorDecisionList>\n"
    + "".join(f"<ColorDecision>\n{correction(*cc)}</ColorDecision>\n" for cc in (("one", 1.2), ("two", 0.7)))
    + "</ColorDecisionList>\n",
    "tables.clf": clf(("LUT1D", "", ARRAY_1D), ("LUT3D", 'interpolation="trilinear"', ARRAY_3D)),
    "hue.clf": clf(("LUT1D", 'hueAdjust="dw3"', f'<Array dim="9 1">\n{curves(9, (0.6,))}</Array>')),
    "matrix.clf": clf(
        ("Matrix", "", '<Array dim="3 4">0.8 0.15 0.05 0.01 0.1 0.85 0.05 0 -0.02 0.12 0.9 -0.02</Array>'),
        ("Range", "", LIMITS),
        ("Range", 'style="noClamp"', LIMITS),
    ),
    "curves.clf": clf(
        ("Exponent", 'style="monCurveMirrorFwd"', '<ExponentParams exponent="2.4" offset="0.055"/>'),
        ("Exponent", 'style="basicPassThruRev"', '<ExponentParams exponent="1.8"/>'),
        ("Log", 'style="cameraLinToLog"', f'<LogParams {LOG} linSideBreak="0.01" linearSlope="5.4"/>'),
        ("Log", 'style="logToLin"', f"<LogParams {LOG}/>"),
        ("Log", 'style="antiLog2"', ""),
    ),
    "cdl.clf": clf(("ASC_CDL", 'style="Rev"', "".join(correction("", 1.2).splitlines()[1:3]))),
    "inverse-1d.ctf": ctf(("InverseLUT1D", "", ARRAY_1D)),
    "inverse-3d.ctf": ctf(("InverseLUT3D", "", ARRAY_3D)),
    "functions.ctf": ctf(
        ("ExposureContrast", 'style="video"', '<ECParams exposure="0.4" contrast="1.1" gamma="0.9" pivot="0.2"/>'),
        ("FixedFunction", 'style="Rec2100SurroundFwd" params="0.8"', ""),
        ("FixedFunction", 'style="Glow10Rev"', ""),
    ),
    "grades.ctf": ctf(
        (
            "GradingPrimary",
            'style="log"',
            '<Brightness rgb="5 0 -5" master="2"/><Contrast rgb="1.1 1 1" master="0.9"/>'
            '<Saturation master="1.2"/><Pivot contrast="-0.1" black="0.05" white="1"/><Clamp white="1.2"/>',
        ),
        (
            "GradingRGBCurve",
            'style="video"',
            "<Red><ControlPoints>0 0 0.4 0.5 1 1</ControlPoints><Slopes>1.2 1 0.7</Slopes></Red>"
            "<Master><ControlPoints>0 0.05 0.5 0.45 1 1</ControlPoints></Master>",
        ),
        (
            "GradingTone",
            'style="log"',
            '<Midtones rgb="1.2 1 0.9" master="1.1" center="0.4" width="0.6"/><SContrast master="1.2"/>',
        ),
    ),
}
