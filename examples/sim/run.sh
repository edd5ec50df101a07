#!/usr/bin/env bash
# From a Blender scene to four sensors and their videos. It writes into the current folder; see docs/simulation.md.
set -euo pipefail

"${BLENDER_PATH:-blender}" -b --factory-startup -P "$(dirname "$0")/make_scene.py" -- scene.blend >/dev/null

tristim render scene.blend -o render --max-samples 32 --include-depths --include-normals --include-flows --include-segmentations
tristim dataset interpolate render/frames -n 32 -o fast

tristim emulate spad fast -o spad
tristim emulate rgb fast --chunk-size 32 --flux-gain 400 --iso-gain 10 --readout-std 4 --mosaic -o rgb
tristim emulate events fast --pos-thres 0.1 --neg-thres 0.1 -o events
tristim emulate imu fast -o imu.csv
tristim colorize depth render/depths --cmap magma_r -o depth

tristim video animate spad -o spad.mp4
tristim video animate rgb -o rgb.mp4
tristim video animate events/frames --fps 25 -o events.mp4
tristim video animate depth --fps 25 -o depth.mp4
