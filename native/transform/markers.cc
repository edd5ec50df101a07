#include "transform/markers.h"

#include <atomic>
#include <bit>
#include <random>
#include <sstream>
#include <string>
#include <utility>

namespace tristim {
namespace {

enum class Role : uint8_t { kAlone, kOpening, kClosing };

struct Note {
  Marker marker;
  Role role;
};

// Returns the name of the attribute that holds a marker's note. It is random and never leaves the process, so no file
// can forge a marker.
const char* secretName() {
  static const std::string name = [] {
    std::random_device random;
    std::string text = "tristim";
    for (int i = 0; i < 4; ++i) text.append("-").append(std::to_string(random()));
    return text;
  }();
  return name.c_str();
}

// Parameters are written as their bits, so that they come back exactly.
std::string noteText(Marker::Kind kind, Role role, const std::vector<double>& parameters) {
  std::string text = std::to_string(static_cast<int>(kind)) + " " + std::to_string(static_cast<int>(role));
  for (const double parameter : parameters) text.append(" ").append(std::to_string(std::bit_cast<uint64_t>(parameter)));
  return text;
}

// Returns the fixed function that carries a note. The optimiser ignores the note, and cancels two markers that have
// opposite directions and the same identity.
OCIO::TransformRcPtr carrier(const std::string& note, uint64_t identity) {
  constexpr uint64_t kIdentities = uint64_t{1} << 50;
  const double gamma = 2 + static_cast<double>(identity % kIdentities) / kIdentities;
  const auto function = OCIO::FixedFunctionTransform::Create(OCIO::FIXED_FUNCTION_REC2100_SURROUND, &gamma, 1);
  function->getFormatMetadata().addAttribute(secretName(), note.c_str());
  return function;
}

std::optional<Note> noteOf(const OCIO::Transform& transform) {
  const auto* function = dynamic_cast<const OCIO::FixedFunctionTransform*>(&transform);
  if (function == nullptr) return {};
  std::istringstream text(function->getFormatMetadata().getAttributeValue(secretName()));
  int kind = 0;
  int role = 0;
  if (!(text >> kind >> role)) return {};
  const bool inverse = function->getDirection() == OCIO::TRANSFORM_DIR_INVERSE;
  Note note{{static_cast<Marker::Kind>(kind), {}, inverse}, static_cast<Role>(role)};
  for (uint64_t bits = 0; text >> bits;) note.marker.parameters.push_back(std::bit_cast<double>(bits));
  return note;
}

// Reads from `next` to the end of the list, or of the wrapper that `next` is in.
Operations readBody(const OCIO::GroupTransform& list, int& next) {
  Operations operations;
  while (next < list.getNumTransforms()) {
    Operation operation{list.getTransform(next++), {}, {}};
    if (const std::optional<Note> note = noteOf(*operation.transform)) {
      // An inverted wrapper runs backwards, so its opening and closing markers swap places.
      if (note->role == (note->marker.inverse ? Role::kOpening : Role::kClosing)) break;
      operation.marker = note->marker;
      if (note->role != Role::kAlone) operation.body = readBody(list, next);
    }
    operations.push_back(std::move(operation));
  }
  return operations;
}

}  // namespace

OCIO::TransformRcPtr createMarker(Marker::Kind kind, const std::vector<double>& parameters) {
  const std::string note = noteText(kind, Role::kAlone, parameters);
  return carrier(note, std::hash<std::string>()(note));
}

OCIO::TransformRcPtr createWrapper(Marker::Kind kind, const std::vector<double>& parameters,
                                   const OCIO::TransformRcPtr& body) {
  // Each marker gets a unique identity, so that the optimiser never cancels it.
  static std::atomic<uint64_t> ends{0};
  const auto group = OCIO::GroupTransform::Create();
  group->appendTransform(carrier(noteText(kind, Role::kOpening, parameters), ends++));
  group->appendTransform(body);
  group->appendTransform(carrier(noteText(kind, Role::kClosing, parameters), ends++));
  return group;
}

Operations readOperations(const OCIO::GroupTransform& list) {
  int next = 0;
  return readBody(list, next);
}

bool hasMarkers(const OCIO::Processor& processor) {
  for (int i = 0; i < processor.getNumTransforms(); ++i) {
    if (*processor.getTransformFormatMetadata(i).getAttributeValue(secretName()) != '\0') return true;
  }
  return false;
}

}  // namespace tristim
