"""Applies a render's options to the open scene."""

from typing import Iterator

import _cycles
import addon_utils
import bpy

from tristim_camera import Refusal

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
    if config["viewTransform"] == "scene":
        return
    view = scene.view_settings
    try:
        scene.display_settings.display_device = "sRGB"
        view.view_transform = config["viewTransform"]
    except TypeError as error:
        raise Refusal(f"viewTransform: {error}") from error
    view.look, view.gamma, view.use_curve_mapping, render.dither_intensity = "None", 1, False, 0


def animated_blocks() -> Iterator[bpy.types.ID]:
    for kind in bpy.data.bl_rna.properties:
        for block in getattr(bpy.data, kind.identifier) if kind.type == "COLLECTION" else ():
            # A material's or a world's nodes are animated apart from their owner.
            for part in (block, getattr(block, "node_tree", None)):
                if getattr(part, "animation_data", None):
                    yield part


def curves_of(action: bpy.types.Action) -> list[bpy.types.FCurve]:
    # Actions have had layers since Blender 4.4.
    strips = [strip for layer in getattr(action, "layers", ()) for strip in layer.strips]
    layered = [curve for strip in strips for bag in strip.channelbags for curve in bag.fcurves]
    return layered or list(getattr(action, "fcurves", ()))


def stretch_time(scene: bpy.types.Scene, scale: float, warnings: list[str]) -> None:
    for action in bpy.data.actions:
        for curve in curves_of(action):
            for point in curve.keyframe_points:
                for place in (point.co, point.handle_left, point.handle_right):
                    place.x *= scale
            curve.update()
    for marker in scene.timeline_markers:
        marker.frame = round(marker.frame * scale)
    scene.render.motion_blur_shutter /= scale
    untouched = {
        "NLA strips": any(block.animation_data.nla_tracks for block in animated_blocks()),
        "drivers": any(block.animation_data.drivers for block in animated_blocks()),
        "simulations": bool(scene.rigidbody_world or bpy.data.particles),
    }
    if any(untouched.values()):
        kinds = " and ".join(kind for kind, present in untouched.items() if present)
        warnings.append(f"keyframeMultiplier stretches keyframes, but not the timing of the scene's {kinds}")


def set_range(scene: bpy.types.Scene, config: dict) -> None:
    scale = config["keyframeMultiplier"]
    start = config.get("frameStart", round(scene.frame_start * scale))
    end = config.get("frameEnd", round((scene.frame_end + 1) * scale) - 1)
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
    if config["keyframeMultiplier"] != 1:
        stretch_time(scene, config["keyframeMultiplier"], warnings)
    set_range(scene, config)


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
    if bpy.app.autoexec_fail:
        warnings.append(f"its scripts were not run ({bpy.app.autoexec_fail_message}); if you trust it, allow autoexec")
    return device
