"""Writes test/fixtures/luts, with PyOpenColorIO's pixels for each file and view. Run it from the project's root."""
import json
import os

import PyOpenColorIO as ocio

from files import FILES

FOLDER = "test/fixtures/luts"
PROFILES = ["../io/adobe.icc", "../io/linear.icc"]
COLORS = [
    [0, 0, 0],
    [0.18, 0.18, 0.18],
    [1, 1, 1],
    [0.8, 0.25, 0.1],
    [0.07, 0.6, 0.33],
    [0.3, 0.12, 0.9],
    [0.62, 0.55, 0.71],
    [1.4, 0.5, -0.05],
]
SCENE_COLORS = COLORS + [[0.004, 0.003, 0.002], [6, 4, 2.5]]
INTERPOLATIONS = {"linear": ocio.INTERP_LINEAR, "tetrahedral": ocio.INTERP_TETRAHEDRAL}


def pixels(config, transform, colors):
    cpu = config.getProcessor(transform).getOptimizedCPUProcessor(ocio.OPTIMIZATION_LOSSLESS)
    return [float(f"{value:.7g}") for color in colors for value in cpu.applyRGB([float(c) for c in color])]


def file_cases():
    for name in [*FILES, *PROFILES]:
        ccc_id = "two" if name.startswith("two.") else ""
        expected = {}
        for label, interpolation in INTERPOLATIONS.items():
            file = ocio.FileTransform(os.path.abspath(f"{FOLDER}/{name}"), ccc_id, interpolation)
            expected[label] = pixels(ocio.Config.CreateRaw(), file, COLORS)
        yield {"name": name, **({"cccId": ccc_id} if ccc_id else {}), **expected}


def aces_config():
    """Every ACES 1 output transform as a view, on every display encoding that OpenColorIO has built in."""
    styles = list(ocio.BuiltinTransformRegistry())
    outputs = [style for style in styles if style.startswith("ACES-OUTPUT")]
    displays = [style for style in styles if style.startswith("DISPLAY")]
    view = lambda style: style.split("XYZ-D65 - ")[1]
    display = lambda style: style.split("_to_")[1]
    lines = ["ocio_profile_version: 2.1", "roles: {default: ACES2065-1}", "shared_views:"]
    for name in map(view, outputs):
        lines.append(f"  - !<View> {{name: {name}, view_transform: {name}, display_colorspace: <USE_DISPLAY_NAME>}}")
    lines.append("displays:")
    for index, style in enumerate(displays):
        # Each display takes its share of the views, since the two are independent steps.
        lines.append(f"  {display(style)}: [!<Views> [{', '.join(map(view, outputs[index :: len(displays)]))}]]")
    lines.append("view_transforms:")
    for style in outputs:
        lines.append(
            f"  - !<ViewTransform> {{name: {view(style)}, from_scene_reference: !<BuiltinTransform> {{style: {style}}}}}"
        )
    lines.append("display_colorspaces:")
    for style in displays:
        lines.append(
            f"  - !<ColorSpace> {{name: {display(style)}, from_display_reference: !<BuiltinTransform> {{style: {style}}}}}"
        )
    return "\n".join([*lines, "colorspaces:", "  - !<ColorSpace> {name: ACES2065-1}", ""])


def view_cases():
    config = ocio.Config.CreateFromFile(f"{FOLDER}/aces-views.ocio")
    for display in config.getDisplays():
        for view in config.getViews(display):
            transform = ocio.DisplayViewTransform("ACES2065-1", display, view)
            yield {"display": display, "view": view, "expected": pixels(config, transform, SCENE_COLORS)}


def builtin_cases():
    """The camera spaces and looks that the ACES configs are made of."""
    for style in ocio.BuiltinTransformRegistry():
        if not style.startswith(("ACES-OUTPUT", "DISPLAY")):
            expected = pixels(ocio.Config.CreateRaw(), ocio.BuiltinTransform(style), COLORS[1:-1])
            yield {"style": style, "expected": expected}


def listed(cases):
    return "[\n" + ",\n".join(map(json.dumps, cases)) + "\n]"


def write_vectors(name, **sections):
    source = json.dumps(f"PyOpenColorIO {ocio.GetVersion()}, lossless, by scripts/lut-fixtures/make.py")
    with open(f"{FOLDER}/{name}", "w") as file:
        file.write("{" + ",\n".join(f'"{key}": {text}' for key, text in {"source": source, **sections}.items()) + "}\n")


if ocio.GetVersion().startswith("2.1."):
    for name, text in {**FILES, "aces-views.ocio": aces_config()}.items():
        with open(f"{FOLDER}/{name}", "w", newline="\n") as file:
            file.write(text)
    write_vectors(
        "vectors.json",
        colors=json.dumps(COLORS),
        sceneColors=json.dumps(SCENE_COLORS),
        files=listed(file_cases()),
        views=listed(view_cases()),
        builtins=listed(builtin_cases()),
    )
else:
    # A later version gives its own pixels for the same files.
    write_vectors(f"vectors-{ocio.GetVersion()[:3]}.json", files=listed(file_cases()), views=listed(view_cases()))
