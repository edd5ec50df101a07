"""Routes Cycles' passes to files, through the compositor."""

import glob
import os

import bpy

from tristim_animation import mute_animation
from tristim_camera import Refusal
from tristim_color import SINCE_5, set_exr_space, warn_of_working_space
from tristim_exr import tag_as_data

# For each output: the view layer's switch, and the socket's name before and since Blender 5.
PASSES = {
    "frames": ("use_pass_combined", "Image"),
    "depths": ("use_pass_z", "Depth"),
    "normals": ("use_pass_normal", "Normal"),
    "flows": ("use_pass_vector", "Vector"),
    "segmentations": ("use_pass_object_index", "IndexOB", "Object Index"),
    "materials": ("use_pass_material_index", "IndexMA", "Material Index"),
    "points": ("use_pass_position", "Position"),
    "diffuse/direct": ("use_pass_diffuse_direct", "DiffDir", "Diffuse Direct"),
    "diffuse/indirect": ("use_pass_diffuse_indirect", "DiffInd", "Diffuse Indirect"),
    "diffuse/color": ("use_pass_diffuse_color", "DiffCol", "Diffuse Color"),
    "specular/direct": ("use_pass_glossy_direct", "GlossDir", "Glossy Direct"),
    "specular/indirect": ("use_pass_glossy_indirect", "GlossInd", "Glossy Indirect"),
    "specular/color": ("use_pass_glossy_color", "GlossCol", "Glossy Color"),
}
HIGHEST_ID = 32767


def set_format(settings: bpy.types.ImageFormatSettings, output: dict, view_name: str) -> None:
    if SINCE_5:
        settings.media_type = "IMAGE"
    settings.file_format = output["fileFormat"]
    settings.color_mode = output["colorMode"]
    settings.color_depth = str(output["bitDepth"])
    settings.color_management = "FOLLOW_SCENE"
    if output["fileFormat"] == "OPEN_EXR":
        settings.exr_codec = output["exrCodec"]
        set_exr_space(settings, output["content"], view_name)


def literal_path(path: str) -> str:
    """Since Blender 4.5, braces in an output path name a variable unless they are doubled."""
    return path.replace("{", "{{").replace("}", "}}") if bpy.app.version >= (4, 5) else path


def number_blocks(blocks: list, kind: str) -> list[str]:
    """Gives the blocks ids from 1, and returns their names in that order."""
    if len(blocks) > HIGHEST_ID:
        raise Refusal(f"the scene has {len(blocks)} {kind}, and Blender has ids for only {HIGHEST_ID}")
    for index, block in enumerate(blocks, start=1):
        block.pass_index = index
        mute_animation(block, ("pass_index",))
    return [block.name_full for block in blocks]


class Outputs:
    def __init__(self, scene: bpy.types.Scene, outputs: list[dict], view_name: str, warnings: list[str]):
        self.scene = scene
        self.view_name = view_name
        self.file_nodes: dict[str, bpy.types.Node] = {}
        # The inputs that hold each element of the camera's rotation.
        self.rotation: dict[tuple[int, int], bpy.types.NodeSocket] = {}
        self.id_names: dict[str, list[str]] = {}
        self.data_folders = [output["folder"] for output in outputs if output["content"] == "data"]
        passes = {output["folder"]: output for output in outputs}
        self.composites = passes.pop("composites", None)

        if "flows" in passes and scene.render.use_motion_blur:
            raise Refusal("the scene has motion blur, with which flow cannot be rendered; set useMotionBlur to false")
        if "segmentations" in passes:
            self.id_names["segmentations"] = number_blocks(list(bpy.data.objects), "objects")
        if "materials" in passes:
            self.id_names["materials"] = number_blocks(list(bpy.data.materials), "materials")
        layer = next((layer for layer in (bpy.context.view_layer, *scene.view_layers) if layer.use), None)
        if layer is None:
            raise Refusal("none of the scene's view layers is set to render")
        for folder in passes:
            setattr(layer, PASSES[folder][0], True)

        self.open_compositor(layer, warnings)
        for folder, output in passes.items():
            socket = next(socket for socket in self.source.outputs if socket.name in PASSES[folder][1:])
            if folder == "normals":
                socket = self.in_camera_axes(socket)
            elif folder in ("flows", "points") and not SINCE_5:
                # Linked directly, flow would lose its fourth channel, and Blender 4 would name channels X, Y and Z.
                socket = self.combine(self.add("CompositorNodeSeparateColor", socket).outputs)
            self.file_nodes[folder] = self.add_file_node(socket, output)
        if self.composites:
            set_format(scene.render.image_settings, self.composites, view_name)
        warn_of_working_space(outputs, view_name, warnings)

    def open_compositor(self, layer: bpy.types.ViewLayer, warnings: list[str]) -> None:
        scene = self.scene
        own = scene.compositing_node_group if SINCE_5 else scene.use_nodes and scene.node_tree
        keep = bool(own and scene.render.use_compositing and self.composites)
        if self.composites and not keep:
            warnings.append("the scene does no compositing, so its composites are its frames")
        if not SINCE_5:
            scene.use_nodes = True
        elif not keep:
            scene.compositing_node_group = bpy.data.node_groups.new("Passes", "CompositorNodeTree")
            scene.compositing_node_group.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
        self.tree = scene.compositing_node_group if SINCE_5 else scene.node_tree
        scene.render.use_compositing = scene.render.use_file_extension = True
        # The compositor's default device in Blender 5 is the GPU, and it aborts on a machine without GL libraries.
        if hasattr(scene.render, "compositor_device"):
            scene.render.compositor_device = "CPU"
        if hasattr(scene.render, "compositor_denoise_device") and scene.cycles.device == "CPU":
            scene.render.compositor_denoise_device = "CPU"
        if not keep:
            self.tree.nodes.clear()
        # A scene's own File Output nodes could write anywhere.
        for tree in (self.tree, *bpy.data.node_groups):
            for node in tree.nodes:
                if node.bl_idname == "CompositorNodeOutputFile":
                    node.mute = True
        self.source = self.add("CompositorNodeRLayers")
        self.source.layer = layer.name
        if not keep:
            self.add("NodeGroupOutput" if SINCE_5 else "CompositorNodeComposite", self.source.outputs["Image"])

    def add(self, kind: str, *sockets: bpy.types.NodeSocket) -> bpy.types.Node:
        node = self.tree.nodes.new(kind)
        for socket, target in zip(sockets, node.inputs):
            self.tree.links.new(socket, target)
        return node

    def combine(self, channels: list[bpy.types.NodeSocket]) -> bpy.types.NodeSocket:
        return self.add("CompositorNodeCombineColor", *channels).outputs[0]

    def in_camera_axes(self, normals: bpy.types.NodeSocket) -> bpy.types.NodeSocket:
        """Multiplies by the transpose of the camera's rotation, which render() fills in."""
        world = self.add("CompositorNodeSeparateColor", normals).outputs
        sums = []
        for column in range(3):
            total = None
            for row in range(3):
                term = self.add("ShaderNodeMath" if SINCE_5 else "CompositorNodeMath", world[row])
                term.operation = "MULTIPLY_ADD"
                term.inputs[2].default_value = 0
                if total:
                    self.tree.links.new(total, term.inputs[2])
                self.rotation[row, column] = term.inputs[1]
                total = term.outputs[0]
            sums.append(total)
        return self.combine(sums)

    def add_file_node(self, socket: bpy.types.NodeSocket, output: dict) -> bpy.types.Node:
        node = self.add("CompositorNodeOutputFile")
        node.label = output["folder"]
        set_format(node.format, output, self.view_name)
        if SINCE_5:
            node.file_name = ""
            node.file_output_items.new("RGBA", "Image")
        self.tree.links.new(socket, node.inputs[0])
        self.aim(node, f"//{output['folder']}")
        return node

    @staticmethod
    def aim(node: bpy.types.Node, folder: str) -> None:
        setattr(node, "directory" if SINCE_5 else "base_path", literal_path(folder) + "/")

    def render(self, folder: str, pose: list[list[float]]) -> None:
        """Leaves one file in a subfolder for each output."""
        for (row, column), socket in self.rotation.items():
            socket.default_value = pose[row][column]
        for name, node in self.file_nodes.items():
            self.aim(node, os.path.join(folder, name))
        self.scene.render.filepath = literal_path(os.path.join(folder, "composites", "Image"))
        bpy.ops.render.render(write_still=bool(self.composites))
        for name in self.data_folders:
            for path in glob.glob(os.path.join(glob.escape(folder), name, "*.exr")):
                tag_as_data(path)
