#pragma once

#include "core/args.h"
#include "transform/lut_files.h"
#include "transform/ocio.h"
#include "transform/rewrite.h"

namespace tristim {

// What readTransform needs besides the data. The config and context are used only to lay out a display's stages.
struct Surroundings {
  OCIO::ConstConfigRcPtr config = bareConfig();
  OCIO::ConstContextRcPtr context = config->getCurrentContext();
  // Called for each file transform before its file is read. It may return a replacement.
  Rewrite onFile = [](const OCIO::Transform&) { return nullptr; };
  // Called for each transform before OpenColorIO builds it. It may throw to refuse the transform.
  std::function<void(const OCIO::ConstTransformRcPtr&)> beforeBuilding = [](const OCIO::ConstTransformRcPtr&) {};
};

// Turns a transform's plain data, checked and filled out by lib/transform/normalize.ts, into OpenColorIO's objects.
OCIO::TransformRcPtr readTransform(const Args& data, const Surroundings& surroundings = {});

// Reads a gradingPrimary, gradingRgbCurve or gradingTone. Returns null for any other type.
OCIO::TransformRcPtr readGrading(const Args& data);

// The corrections that a viewer inserts on the way to a display. Each may be null.
struct DisplayStages {
  OCIO::TransformRcPtr linearCC;
  OCIO::TransformRcPtr colorTimingCC;
  OCIO::TransformRcPtr channelView;
  OCIO::TransformRcPtr displayCC;
};

OCIO::TransformRcPtr readDisplay(const Args& data, const DisplayStages& stages, const Surroundings& surroundings);

}  // namespace tristim
