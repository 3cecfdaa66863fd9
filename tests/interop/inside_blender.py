"""Runs inside Blender: composites shot.exr, and writes what each socket gave to seen.json.

Every argument after `--` is a pick from the Cryptomatte, such as `CryptoObject=floor`.
"""

import json
import sys
from pathlib import Path

import bpy


def compose(shot: Path, picks: list[str]) -> dict[str, Path]:
    """Return the file that holds each output of the Image node, and each pick's matte."""
    scene = bpy.context.scene
    scene.use_nodes = True
    nodes, links = scene.node_tree.nodes, scene.node_tree.links
    # Without a Render Layers node, rendering only runs the compositor.
    nodes.clear()

    source = nodes.new("CompositorNodeImage")
    source.image = bpy.data.images.load(str(shot))
    sockets = {socket.name: socket for socket in source.outputs if socket.enabled}
    for pick in picks:
        picker = nodes.new("CompositorNodeCryptomatteV2")
        picker.source = "IMAGE"
        picker.image = source.image
        picker.layer_name, picker.matte_id = pick.split("=")
        sockets[pick] = picker.outputs["Matte"]

    writer = nodes.new("CompositorNodeOutputFile")
    writer.base_path = str(shot.parent)
    writer.format.file_format = "OPEN_EXR"
    writer.format.color_mode = "RGBA"
    writer.format.color_depth = "32"
    files = {}
    for index, (name, socket) in enumerate(sockets.items()):
        links.new(socket, writer.file_slots.new(f"socket_{index}_"))
        files[name] = shot.with_name(f"socket_{index}_0001.exr")

    links.new(source.outputs[0], nodes.new("CompositorNodeComposite").inputs[0])
    scene.render.resolution_x, scene.render.resolution_y = source.image.size
    scene.render.resolution_percentage = 100
    bpy.ops.render.render()
    # A socket that Blender cannot evaluate writes nothing.
    return {name: file for name, file in files.items() if file.exists()}


def main() -> None:
    files = compose(Path("shot.exr").resolve(), sys.argv[sys.argv.index("--") + 1 :])
    seen = {name: list(bpy.data.images.load(str(file)).pixels) for name, file in files.items()}
    Path("seen.json").write_text(json.dumps(seen))


if __name__ == "__main__":
    main()
