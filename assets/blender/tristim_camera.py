"""The scene's camera as a dataset records it."""

import bpy

BLENDER_FIELDS = (
    "angle angle_x angle_y clip_start clip_end lens lens_unit sensor_height sensor_width sensor_fit shift_x shift_y type"
).split()


class Refusal(Exception):
    """A scene or setting that cannot be rendered. Its text is all that the user needs."""

    def __init__(self, message: str, is_usage: bool = False):
        super().__init__(message)
        self.is_usage = is_usage


def pose_of(camera: bpy.types.Object) -> list[list[float]]:
    """Camera to world, without scale."""
    rows = [list(row) for row in camera.matrix_world]
    for axis in range(3):
        length = sum(row[axis] ** 2 for row in rows[:3]) ** 0.5
        if length == 0:
            raise Refusal(f'camera "{camera.name}" has a scale of 0')
        for row in rows[:3]:
            row[axis] /= length
    return rows


def describe_camera(scene: bpy.types.Scene, keyframe_scale: float) -> dict:
    if scene.camera is None or scene.camera.type != "CAMERA":
        raise Refusal("the scene has no active camera")
    camera = scene.camera.evaluated_get(bpy.context.evaluated_depsgraph_get())
    lens, render = camera.data, scene.render
    if lens.type != "PERSP":
        raise Refusal(f'camera "{camera.name}" is {lens.type}, and a dataset needs a perspective one')

    width, height = render.resolution_x, render.resolution_y
    tallness = render.pixel_aspect_y / render.pixel_aspect_x
    # The sensor, and the unit of shift, span one side of the picture. It is measured here in pixel widths.
    if lens.sensor_fit == "VERTICAL":
        span, sensor = height * tallness, lens.sensor_height
    else:
        span, sensor = (max(width, height * tallness) if lens.sensor_fit == "AUTO" else width), lens.sensor_width
    focal = lens.lens * span / sensor
    return {
        **{name: getattr(lens, name) for name in BLENDER_FIELDS},
        "h": height,
        "w": width,
        "fl_x": focal,
        "fl_y": focal / tallness,
        "cx": width / 2 - lens.shift_x * span,
        "cy": height / 2 + lens.shift_y * span / tallness,
        "fps": render.fps / render.fps_base,
        "keyframe_scale": keyframe_scale,
        "transform_matrix": pose_of(camera),
    }
