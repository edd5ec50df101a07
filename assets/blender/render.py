"""Runs inside Blender, for lib/sim/render. It answers one JSON request a line until its input ends."""

import json
import os
import sys
import traceback

import bpy

sys.dont_write_bytecode = True
sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))

from tristim_camera import Refusal, describe_camera
from tristim_outputs import Outputs
from tristim_scene import configure_scene


class Session:
    """Each method is a request."""

    def configure(self, config: dict) -> dict:
        if bpy.app.version < (3, 3):
            raise Refusal(f"Blender {bpy.app.version_string} is too old; use 3.3 or later")
        self.scene = bpy.context.scene
        self.keyframe_scale = config["keyframeMultiplier"]
        warnings: list[str] = []
        device = configure_scene(self.scene, config, warnings)
        self.outputs = Outputs(self.scene, config["outputs"], config["viewTransform"], warnings)
        return {
            "blender": ".".join(map(str, bpy.app.version)),
            "device": device,
            "frameStart": self.scene.frame_start,
            "frameEnd": self.scene.frame_end,
            "camera": self.frame({"number": self.scene.frame_start}),
            "idNames": self.outputs.id_names,
            "warnings": warnings,
        }

    def save(self, path: str) -> None:
        bpy.ops.wm.save_as_mainfile(filepath=path, copy=True)

    def frame(self, request: dict) -> dict:
        """Describes a frame's camera, and renders the frame if there is a folder for it."""
        self.scene.frame_set(request["number"])
        camera = describe_camera(self.scene, self.keyframe_scale)
        if "folder" in request:
            self.outputs.render(request["folder"], camera["transform_matrix"])
        return camera


def answer(session: Session, line: bytes) -> str:
    ((name, argument),) = json.loads(line).items()
    try:
        return json.dumps({"result": getattr(session, name)(argument)}, allow_nan=False)
    except Refusal as refusal:
        return json.dumps({"error": str(refusal), "isUsage": refusal.is_usage})
    except Exception as error:
        traceback.print_exc()
        return json.dumps({"error": f"Blender {bpy.app.version_string} failed: {str(error).strip()}"})


def main() -> None:
    marker = sys.argv[-1]
    session = Session()
    with open(0, "rb", closefd=False) as requests:
        for line in requests:
            # One unbuffered write, so that nothing of Blender's lands inside it.
            os.write(1, f"{marker}{answer(session, line)}\n".encode())


main()
