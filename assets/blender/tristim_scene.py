"""Applies a render's options to the open scene."""

import _cycles
import addon_utils
import bpy

from tristim_animation import animated_blocks, stretch_time
from tristim_camera import Refusal
from tristim_color import set_view

LAST_FRAME = 1048574


def enable_addons(names: list[str]) -> None:
    for name in ["cycles", *names]:
        if name not in bpy.context.preferences.addons and addon_utils.enable(name, default_set=True) is None:
            raise Refusal(f'add-on "{name}" is not installed in this Blender, or failed to load')


def choose_device(scene: bpy.types.Scene, wanted: str, warnings: list[str]) -> str:
    scene.cycles.device = "CPU"
    if wanted == "cpu":
        return wanted
    preferences = bpy.context.preferences.addons["cycles"].preferences
    try:
        preferences.compute_device_type = wanted.upper()
        devices = preferences.get_devices_for_type(wanted.upper())
    except (TypeError, ValueError):
        devices = []
    if not any(device.type == wanted.upper() for device in devices):
        warnings.append(f"this Blender finds no {wanted} device, so it renders on the CPU")
        return "cpu"
    for device in devices:
        device.use = device.type == wanted.upper()
    scene.cycles.device = "GPU"
    return wanted


def choose_denoiser(scene: bpy.types.Scene, wanted: bool, device: str, warnings: list[str]) -> None:
    available = ["OPENIMAGEDENOISE"] * bool(_cycles.with_openimagedenoise) + ["OPTIX"] * (device == "optix")
    scene.cycles.use_denoising = wanted and bool(available)
    if wanted and not available:
        warnings.append("this Blender has no denoiser, so it renders without one")
    elif wanted and scene.cycles.denoiser not in available:
        scene.cycles.denoiser = available[0]


def set_picture(scene: bpy.types.Scene, config: dict) -> None:
    render = scene.render
    render.resolution_x = config.get("width", render.resolution_x * render.resolution_percentage // 100)
    render.resolution_y = config.get("height", render.resolution_y * render.resolution_percentage // 100)
    render.resolution_percentage = 100
    # Each of these would give pictures that the recorded camera does not describe.
    render.use_border = render.use_multiview = render.use_sequencer = render.use_stamp = False


def stretched_range(scene: bpy.types.Scene, scale: float) -> tuple[int, int]:
    return round(scene.frame_start * scale), round((scene.frame_end + 1) * scale) - 1


def set_range(scene: bpy.types.Scene, start: int, end: int) -> None:
    if end < start:
        raise Refusal(f"the range from frame {start} to frame {end} is empty")
    if end > LAST_FRAME:
        raise Refusal(f"frame {end} is past Blender's last, {LAST_FRAME}")
    scene.frame_start, scene.frame_end, scene.frame_step = start, end, 1


def unbind_camera(scene: bpy.types.Scene) -> None:
    """Leaves the camera where it is now."""
    camera = scene.camera
    place = camera.evaluated_get(bpy.context.evaluated_depsgraph_get()).matrix_world.copy()
    camera.parent = None
    camera.constraints.clear()
    camera.animation_data_clear()
    camera.data.animation_data_clear()
    camera.matrix_world = place
    for marker in scene.timeline_markers:
        marker.camera = None


def set_animation(scene: bpy.types.Scene, config: dict, warnings: list[str]) -> None:
    # What is frozen is frozen at the scene's own first frame, so that every part of a render agrees.
    scene.frame_set(scene.frame_start)
    if config["unbindCamera"] and scene.camera:
        unbind_camera(scene)
    if not config["useAnimations"]:
        for block in list(animated_blocks()):
            block.animation_data_clear()
        for marker in scene.timeline_markers:
            marker.camera = None
    scale = config["keyframeMultiplier"]
    first, last = stretched_range(scene, scale)
    set_range(scene, config.get("frameStart", first), config.get("frameEnd", last))
    if scale != 1:
        # A saved scene may be rendered later over its whole range, and not only over the part that is wanted now.
        stretch_time(scene, scale, min(first, scene.frame_start), min(max(last, scene.frame_end), LAST_FRAME), warnings)


def configure_scene(scene: bpy.types.Scene, config: dict, warnings: list[str]) -> str:
    """Returns the kind of device that will render."""
    enable_addons(config["addons"])
    if scene.render.engine != "CYCLES":
        warnings.append(f"the scene is set to {scene.render.engine}, and is rendered with Cycles")
        scene.render.engine = "CYCLES"
    device = choose_device(scene, config["deviceType"], warnings)
    choose_denoiser(scene, config["useDenoising"], device, warnings)
    scene.cycles.samples = config["maxSamples"]
    scene.cycles.use_adaptive_sampling = config["adaptiveThreshold"] > 0
    scene.cycles.adaptive_threshold = config["adaptiveThreshold"]
    scene.render.use_motion_blur = config.get("useMotionBlur", scene.render.use_motion_blur)
    set_picture(scene, config)
    set_animation(scene, config, warnings)
    set_view(scene, config["viewTransform"], warnings)
    if bpy.app.autoexec_fail:
        warnings.append(f"its scripts were not run ({bpy.app.autoexec_fail_message}); if you trust it, allow autoexec")
    return device
