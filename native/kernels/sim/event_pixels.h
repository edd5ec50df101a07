#pragma once

#include <cstddef>
#include <cstdint>

#include "core/tile.h"
#include "kernels/sim/light.h"

namespace tristim {

// The parameters of the pixel model in Hu, Liu and Delbruck, "v2e: From video frames to realistic DVS events", 2021.
struct EventModel {
  uint64_t seed;
  float onThreshold;
  float offThreshold;
  float thresholdStd;
  // The rates below are per frame. `cutoff` is in radians, and 0 turns the low-pass filter off.
  float cutoff;
  float leakRate;
  float shotRate;
};

// The move from one frame to the next.
struct EventStep {
  uint32_t frame;
  // The step's duration, in the frames that the model's rates refer to. It is 1 unless the video's frame rate varies.
  float length;
};

// The state that the pixels of one tile keep between frames.
struct EventPixels {
  float filtered[Tile::kCapacity];
  float reference[Tile::kCapacity];
  float onThreshold[Tile::kCapacity];
  float offThreshold[Tile::kCapacity];
  float leak[Tile::kCapacity];
};

// The pixels of a tile that fired in one frame.
struct Firings {
  static constexpr int32_t kMostEvents = 1 << 20;

  size_t count;
  int32_t position[Tile::kCapacity + Tile::kPadding];
  // Each entry is four times the event count (negative for OFF), plus 1 for a shot noise ON event or 2 for an OFF.
  int32_t outcome[Tile::kCapacity + Tile::kPadding];
};

// Both process `count` pixels starting at `first`, which must be a multiple of Tile::kCapacity.
void startEventPixels(const EventModel& model, const Scene& scene, size_t first, size_t count, EventPixels& pixels);
void stepEventPixels(const EventModel& model, const Scene& scene, EventStep step, size_t first, size_t count,
                     EventPixels& pixels, Firings& firings);

}  // namespace tristim
