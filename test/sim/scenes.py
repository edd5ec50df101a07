"""Saves the scenes of render.test.ts in the folder named by the last argument."""

import os
import sys

import bpy

folder = sys.argv[-1]
SINCE_5 = bpy.app.version >= (5, 0)


def save(name):
    bpy.ops.wm.save_as_mainfile(filepath=os.path.join(folder, name), copy=True)


def curves_of(block):
    action = block.animation_data.action
    return action.layers[0].strips[0].channelbags[0].fcurves if SINCE_5 else action.fcurves


def glow(name, color):
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    emission = material.node_tree.nodes.new("ShaderNodeEmission")
    emission.inputs["Color"].default_value = (*color, 1)
    material.node_tree.links.new(emission.outputs[0], material.node_tree.nodes["Material Output"].inputs[0])
    bpy.context.object.name = name
    bpy.context.object.data.materials.append(material)


# A camera 4 above a floor looks straight down, turned a quarter, and slides 0.1 along its own +x each frame.
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.render.resolution_x, scene.render.resolution_y, scene.render.resolution_percentage = 48, 32, 50
scene.render.fps, scene.frame_end = 30, 4
bpy.ops.mesh.primitive_plane_add(size=40)
glow("Floor", (0.2, 0.05, 0.6))
bpy.ops.mesh.primitive_plane_add(size=1, location=(0, 0, 1), rotation=(0, 0.5, 0))
glow("Tile", (1, 1, 1))
bpy.ops.object.camera_add(rotation=(0, 0, 1.5707963267948966))
camera = scene.camera = bpy.context.object
camera.data.lens = 36
camera.scale = (2, 2, 2)
for frame in (1, 11):
    camera.location = (0, 0.1 * (frame - 1), 4)
    camera.keyframe_insert("location", frame=frame)
for curve in curves_of(camera):
    curve.extrapolation = "LINEAR"
    for point in curve.keyframe_points:
        point.interpolation = "LINEAR"

if SINCE_5:
    tree = scene.compositing_node_group = bpy.data.node_groups.new("Invert", "CompositorNodeTree")
    tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
else:
    scene.use_nodes = True
    tree = scene.node_tree
    tree.nodes.clear()
source, invert, stray = (tree.nodes.new(f"CompositorNode{kind}") for kind in ("RLayers", "Invert", "OutputFile"))
if SINCE_5:
    stray.format.media_type = "IMAGE"
    stray.file_output_items.new("RGBA", "Image")
setattr(stray, "directory" if SINCE_5 else "base_path", os.path.join(folder, "stray"))
tree.links.new(source.outputs["Image"], invert.inputs["Color"])
for target in (tree.nodes.new("NodeGroupOutput" if SINCE_5 else "CompositorNodeComposite"), stray):
    tree.links.new(invert.outputs[0], target.inputs[0])

script = bpy.data.texts.new("embedded.py")
script.write(f"open({os.path.join(folder, 'script-ran')!r}, 'w').close()")
script.use_module = True
save("plain.blend")
script.use_module = False

# The exposure is animated, so each change of frame puts it back.
view = scene.view_settings
view.exposure = 1
view.keyframe_insert("exposure", frame=1)
if hasattr(view, "use_white_balance"):
    view.use_white_balance, view.white_balance_temperature = True, 3000
if SINCE_5:
    bpy.ops.wm.set_working_color_space(working_space="ACEScg", convert_colors=True)
# The scene's own output has another colour space and another exposure.
output = scene.render.image_settings
output.file_format, output.color_management = "OPEN_EXR", "OVERRIDE"
output.linear_colorspace_settings.name = "ACES2065-1" if bpy.app.version >= (4, 0) else "Linear ACES"
output.view_settings.exposure = 2
save("graded.blend")
output.color_management = "FOLLOW_SCENE"
if SINCE_5:
    bpy.ops.wm.set_working_color_space(working_space="Linear Rec.709", convert_colors=True)

camera.data.shift_x, camera.data.shift_y, scene.render.pixel_aspect_y = 0.15, -0.1, 1.5
scene.render.use_motion_blur = True
save("shifted.blend")

# The camera follows a straight path along x, 10 long, in 20 frames. Modifiers alone move it along y and z.
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.render.resolution_x, scene.render.resolution_y, scene.frame_end = 4, 4, 4
path = bpy.data.curves.new("Path", "CURVE")
path.dimensions = "3D"
path.splines.new("POLY").points.add(1)
path.splines[0].points[0].co, path.splines[0].points[1].co = (0, 0, 0, 1), (10, 0, 0, 1)
rail = bpy.data.objects.new("Rail", path)
scene.collection.objects.link(rail)
bpy.ops.object.camera_add()
camera = scene.camera = bpy.context.object
follow = camera.constraints.new("FOLLOW_PATH")
follow.target = rail
bpy.ops.constraint.followpath_path_animate(constraint=follow.name, owner="OBJECT", frame_start=0, length=20)
for axis in (1, 2):
    camera.keyframe_insert("location", index=axis, frame=1)
sway, shake = curves_of(camera)
wave = sway.modifiers.new("FNGENERATOR")
wave.function_type, wave.phase_multiplier = "SIN", 0.5
shake.modifiers.new("NOISE").scale = 2
save("path.blend")

bpy.ops.object.empty_add()
bpy.context.object.name = 'A "new", one'
bpy.ops.mesh.primitive_plane_add()
bpy.context.object.modifiers.new("Wave", "WAVE")
save("wave.blend")
