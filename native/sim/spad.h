#pragma once

#include <cstdint>
#include <span>

#include "kernels/sim/light.h"
#include "kernels/sim/photons.h"

namespace tristim {

// Captures one frame of a single-photon sensor, laid out as in a .npy file.
void captureSpad(const Scene& scene, const SpadSettings& settings, std::span<uint8_t> out);

}  // namespace tristim
