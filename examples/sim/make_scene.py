"""Builds the scene of docs/simulation.md: blender -b --factory-startup -P make_scene.py -- scene.blend"""

import math
import os
import sys

import bpy

FRAMES = 13


def add(name: str, color: tuple[float, float, float], roughness: float = 0.4) -> bpy.types.Object:
    """Names and paints the object that was just made."""
    thing = bpy.context.object
    thing.name = name
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    shader = material.node_tree.nodes["Principled BSDF"]
    shader.inputs["Base Color"].default_value = (*color, 1)
    shader.inputs["Roughness"].default_value = roughness
    thing.data.materials.append(material)
    return thing


def animate(thing: bpy.types.Object, path: str, value_at) -> None:
    for frame in range(1, FRAMES + 1):
        setattr(thing, path, value_at((frame - 1) / (FRAMES - 1)))
        thing.keyframe_insert(path, frame=frame)


bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene
scene.render.engine = "CYCLES"
scene.render.resolution_x, scene.render.resolution_y, scene.render.fps = 300, 200, 25
scene.frame_end = FRAMES
scene.world = bpy.data.worlds.new("Sky")
scene.world.color = (0.2, 0.26, 0.36)

bpy.ops.mesh.primitive_plane_add(size=9)
floor = add("Floor", (0.5, 0.5, 0.5), 0.9).active_material.node_tree
checks = floor.nodes.new("ShaderNodeTexChecker")
checks.inputs["Scale"].default_value = 9
checks.inputs["Color1"].default_value = (0.55, 0.53, 0.48, 1)
floor.links.new(checks.outputs["Color"], floor.nodes["Principled BSDF"].inputs["Base Color"])

bpy.ops.mesh.primitive_monkey_add(location=(-0.9, 0.6, 1))
animate(add("Monkey", (0.8, 0.3, 0.05)), "rotation_euler", lambda t: (0, 0, 1.1 * t - 0.3))
bpy.ops.mesh.primitive_uv_sphere_add(radius=0.55)
bpy.ops.object.shade_smooth()
animate(add("Ball", (0.03, 0.2, 0.8)), "location", lambda t: (2.4 - 2.2 * t, -1, 0.55 + 4 * t * (1 - t)))
bpy.ops.mesh.primitive_cube_add(size=1.2, location=(1.7, 2, 0.6), rotation=(0, 0, 0.5))
add("Box", (0.1, 0.55, 0.15))
bpy.ops.object.light_add(type="SUN", rotation=(0.8, 0.3, 0.6))
bpy.context.object.data.energy = 3

bpy.ops.object.camera_add()
scene.camera = bpy.context.object
animate(scene.camera, "location", lambda t: (8 * math.sin(0.1 * t), -8 * math.cos(0.1 * t), 3))
animate(scene.camera, "rotation_euler", lambda t: (1.33, 0, 0.1 * t))

bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath(sys.argv[-1]))
