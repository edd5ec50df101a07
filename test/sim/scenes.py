"""Saves the scenes of render.test.ts in the folder named by the last argument."""

import os
import sys

import bpy

folder = sys.argv[-1]


def save(name):
    bpy.ops.wm.save_as_mainfile(filepath=os.path.join(folder, name), copy=True)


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
for curve in camera.animation_data.action.fcurves:
    curve.extrapolation = "LINEAR"
    for point in curve.keyframe_points:
        point.interpolation = "LINEAR"

scene.use_nodes = True
nodes, links = scene.node_tree.nodes, scene.node_tree.links
invert, stray = nodes.new("CompositorNodeInvert"), nodes.new("CompositorNodeOutputFile")
stray.base_path = os.path.join(folder, "stray")
links.new(nodes["Render Layers"].outputs["Image"], invert.inputs["Color"])
for target in (nodes["Composite"], stray):
    links.new(invert.outputs[0], target.inputs[0])

script = bpy.data.texts.new("embedded.py")
script.write(f"open({os.path.join(folder, 'script-ran')!r}, 'w').close()")
script.use_module = True
save("plain.blend")

script.use_module = False
camera.data.shift_x, camera.data.shift_y, scene.render.pixel_aspect_y = 0.15, -0.1, 1.5
scene.render.use_motion_blur = True
save("shifted.blend")
