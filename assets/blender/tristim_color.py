"""Chooses the colour space of each output."""

import os

import bpy

from tristim_animation import mute_animation
from tristim_camera import Refusal

SINCE_5 = bpy.app.version >= (5, 0)
REC_709 = "Linear Rec.709"


def clear_exposure(view: bpy.types.ColorManagedViewSettings, warnings: list[str]) -> None:
    has_white_balance = getattr(view, "use_white_balance", False)
    dropped = ["exposure"] * (view.exposure != 0) + ["white balance"] * has_white_balance
    if dropped:
        advice = 'to keep its view settings, set viewTransform to "scene"'
        warnings.append(f"plain sRGB leaves out the scene's {' and '.join(dropped)}; {advice}")
    view.exposure = 0
    if has_white_balance:
        view.use_white_balance = False


def set_view(scene: bpy.types.Scene, name: str, warnings: list[str]) -> None:
    if name == "scene":
        return
    view = scene.view_settings
    # The scene's output may have view settings of its own.
    scene.render.image_settings.color_management = "FOLLOW_SCENE"
    try:
        scene.display_settings.display_device = "sRGB"
        view.view_transform = name
    except TypeError as error:
        raise Refusal(f"viewTransform: {error}", is_usage=True) from error
    view.look, view.gamma, view.use_curve_mapping, scene.render.dither_intensity = "None", 1, False, 0
    fixed = ["view_transform", "look", "gamma", "use_curve_mapping"]
    if name == "Standard":
        clear_exposure(view, warnings)
        fixed += ["exposure", "use_white_balance"]
    mute_animation(scene, tuple(f"view_settings.{setting}" for setting in fixed))


def has_other_working_space() -> bool:
    return SINCE_5 and bpy.data.colorspace.working_space != REC_709


def set_exr_space(settings: bpy.types.ImageFormatSettings, content: str, view_name: str) -> None:
    """Stores pictures as linear Rec.709, and all else as it was rendered."""
    if content != "picture":
        # A file that follows the scene is converted to the colour space of the scene's own output, even if it holds depth.
        settings.color_management = "OVERRIDE"
    elif view_name != "scene" and has_other_working_space():
        settings.color_management = "OVERRIDE"
        settings.linear_colorspace_settings.name = REC_709


def warn_of_working_space(outputs: list[dict], view_name: str, warnings: list[str]) -> None:
    """Light passes are never converted, because their product is the picture only in the space that was rendered in."""
    converted = ("data", "picture") if SINCE_5 and view_name != "scene" else ("data",)
    kept = [output for output in outputs if output["fileFormat"] == "OPEN_EXR" and output["content"] not in converted]
    folders = ", ".join(dict.fromkeys(output["folder"].split("/")[0] for output in kept))
    if kept and has_other_working_space():
        warnings.append(f"the EXRs in {folders} are in the scene's working space, {bpy.data.colorspace.working_space}")
    elif kept and not SINCE_5 and os.environ.get("OCIO"):
        warnings.append(f"the EXRs in {folders} are in the scene_linear space of $OCIO, and this Blender does not tag them")
