// Markers carry our own operations through OpenColorIO, which resolves and optimises the transform around them.
// OpenColorIO takes a marker for a fixed function, so it must never run one or write one to a file.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "transform/ocio.h"

namespace tristim {

struct Marker {
  enum class Kind : uint8_t { kMix, kExtrapolate, kToneMap, kAces2, kHlgCurve, kPqCurve };

  Kind kind;
  std::vector<double> parameters;
  bool inverse = false;
};

// Creates a marker for one operation. Like any other operation, it cancels against its own inverse.
OCIO::TransformRcPtr createMarker(Marker::Kind kind, const std::vector<double>& parameters);

// Puts the body between two markers. OpenColorIO optimises the body, but merges nothing across either marker.
OCIO::TransformRcPtr createWrapper(Marker::Kind kind, const std::vector<double>& parameters,
                                   const OCIO::TransformRcPtr& body);

// One of OpenColorIO's operations, or one of ours if it has a marker.
struct Operation {
  OCIO::ConstTransformRcPtr transform;
  std::optional<Marker> marker;
  // The operations that a wrapper holds.
  std::vector<Operation> body;

  bool is(Marker::Kind kind) const { return marker && marker->kind == kind; }
  bool isWrapper() const { return is(Marker::Kind::kMix) || is(Marker::Kind::kExtrapolate); }
};

using Operations = std::vector<Operation>;

// Turns the flat list of a processor's operations into a tree, in which each wrapper holds its body.
Operations readOperations(const OCIO::GroupTransform& list);

bool hasMarkers(const OCIO::Processor& processor);

}  // namespace tristim
