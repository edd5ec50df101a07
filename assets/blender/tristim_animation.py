"""Finds a scene's animation, and stretches it in time."""

import math
from typing import Iterator

import bpy

# These modifiers read the frame number themselves, so stretching keyframes does not slow them.
CLOCKED_MODIFIERS = {"BUILD", "MESH_CACHE", "MESH_SEQUENCE_CACHE", "WAVE"}
SIMULATED_MODIFIERS = {"CLOTH", "DYNAMIC_PAINT", "FLUID", "SOFT_BODY"}
CLOCKED_CONSTRAINTS = {"CAMERA_SOLVER", "FOLLOW_TRACK", "OBJECT_SOLVER", "TRANSFORM_CACHE"}
CLOCKED_NODES = {"GeometryNodeInputSceneTime", "GeometryNodeSimulationOutput"}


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


def mute_animation(block: bpy.types.ID, paths: tuple[str, ...]) -> None:
    """Stops keyframes and drivers from undoing what we set these properties to."""
    data = block.animation_data
    if data is None:
        return
    actions = [data.action, *(strip.action for track in data.nla_tracks for strip in track.strips)]
    for curve in [*data.drivers, *(curve for action in actions if action for curve in curves_of(action))]:
        if curve.data_path.startswith(paths):
            curve.mute = True


def follows_keyframes(curve: bpy.types.FCurve) -> bool:
    """Tells whether moving the keyframes is enough to stretch the curve."""
    repeats_keyframes = (modifier.type == "CYCLES" and not modifier.use_restricted_range for modifier in curve.modifiers)
    return all(repeats_keyframes) and not curve.sampled_points


def move_keyframes(curve: bpy.types.FCurve, scale: float) -> None:
    for point in curve.keyframe_points:
        for place in (point.co, point.handle_left, point.handle_right):
            place.x *= scale
        point.period *= scale
    curve.update()


def bake_stretched(curve: bpy.types.FCurve, scale: float, frames: range) -> None:
    """Replaces the curve by a keyframe at each frame. Unlike rescaling, this is exact for every modifier, even noise."""
    places = [number for frame in frames for number in (frame, curve.evaluate(frame / scale))]
    for modifier in list(curve.modifiers):
        curve.modifiers.remove(modifier)
    if curve.sampled_points:
        curve.convert_to_keyframes(0, 1)
    points = curve.keyframe_points
    while points:
        points.remove(points[-1], fast=True)
    points.add(len(frames))
    points.foreach_set("co", places)
    for point in points:
        point.interpolation = "LINEAR"
    curve.update()


def all_constraints() -> Iterator[bpy.types.Constraint]:
    for thing in bpy.data.objects:
        for owner in (thing, *(thing.pose.bones if thing.pose else ())):
            yield from owner.constraints


def unstretched_kinds(scene: bpy.types.Scene) -> list[str]:
    modifiers = {modifier.type for thing in bpy.data.objects for modifier in thing.modifiers}
    constraints = {constraint.type for constraint in all_constraints()}
    nodes = {node.bl_idname for tree in bpy.data.node_groups for node in tree.nodes}
    present = {
        "NLA strips": any(block.animation_data.nla_tracks for block in animated_blocks()),
        "drivers": any(block.animation_data.drivers for block in animated_blocks()),
        "simulations": scene.rigidbody_world or bpy.data.particles or modifiers & SIMULATED_MODIFIERS,
        "Wave, Build or cache modifiers": modifiers & CLOCKED_MODIFIERS,
        "tracking or cache constraints": constraints & CLOCKED_CONSTRAINTS,
        "time or simulation nodes": nodes & CLOCKED_NODES,
        "movie textures": any(image.source in ("MOVIE", "SEQUENCE") for image in bpy.data.images),
        "volume sequences": any(volume.is_sequence for volume in bpy.data.volumes),
    }
    return [kind for kind, found in present.items() if found]


def stretch_time(scene: bpy.types.Scene, scale: float, first: int, last: int, warnings: list[str]) -> None:
    """Slows the animation by `scale`. Curves that are baked hold from frame `first` to frame `last` of the result."""
    # Flow looks one frame each way, and motion blur as far as the shutter is open.
    margin = 1 + math.ceil(scene.render.motion_blur_shutter / scale)
    frames = range(first - margin, last + margin + 1)
    for action in bpy.data.actions:
        for curve in curves_of(action):
            if follows_keyframes(curve):
                move_keyframes(curve, scale)
            else:
                bake_stretched(curve, scale, frames)
    for constraint in all_constraints():
        if constraint.type == "ACTION":
            constraint.frame_start = round(constraint.frame_start * scale)
            constraint.frame_end = round(constraint.frame_end * scale)
    for marker in scene.timeline_markers:
        marker.frame = round(marker.frame * scale)
    scene.render.motion_blur_shutter /= scale
    kinds = unstretched_kinds(scene)
    if kinds:
        warnings.append(f"keyframeMultiplier stretches keyframes, but not the timing of the scene's {'; '.join(kinds)}")
