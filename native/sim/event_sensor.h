#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/memory.h"
#include "kernels/sim/event_pixels.h"

namespace tristim {

// Events as columns of equal length. Times are in microseconds, and polarities are 1 or -1 in two's complement.
struct EventColumns {
  std::span<double> t;
  std::span<uint16_t> x;
  std::span<uint16_t> y;
  std::span<uint8_t> polarity;
};

// An event camera. One job may use it at a time.
class EventSensor {
 public:
  static constexpr size_t kLongestSide = 1 << 15;
  static constexpr size_t kMostEventsInFrame = size_t{1} << 27;

  // The first frame only sets the pixels' levels.
  EventSensor(const EventModel& model, const Scene& first);

  size_t bytes() const { return tiles_.size() * sizeof(EventPixels); }
  // Takes the next frame, and gives the number of events since the last. `time` counts the model's frames from the
  // first, so it is a whole number unless the video's rate varies.
  size_t step(const Scene& scene, double time);
  // Lists the events of the last step in order of time.
  void list(double fps, const EventColumns& columns);

 private:
  // An address is an event without its time. It packs y, x and a lowest bit that is set for ON.
  using Address = uint32_t;

  struct Burst {
    Address address;
    uint32_t events;
  };

  // The events of one chunk of pixels. A pixel's j-th event falls in time slot j, and shot noise in the frame's last
  // slot.
  struct Activity {
    std::vector<Burst> bursts;
    std::vector<Address> shots;
    // This first holds the number of events in each slot. planSlots replaces those with their offsets in the frame's
    // list.
    std::vector<size_t> slots;
  };

  void record(const Firings& firings, size_t first, Activity& activity) const;
  size_t planSlots();

  EventModel model_;
  size_t width_;
  size_t height_;
  uint32_t frame_ = 0;
  double previousTime_ = 0;
  double time_ = 0;
  ZeroedArray<EventPixels> tiles_;
  std::vector<Activity> activity_;
  // The start of each slot, followed by the end of the last.
  std::vector<size_t> slotStarts_{0};
  std::vector<Address> addresses_;
};

// visionsim writes microseconds and a polarity of 1 or -1. v2e writes seconds, and 1 or 0.
enum class EventFormat : uint8_t { kVisionsim, kV2e };

// Returns one line of "t x y p" for each event.
std::vector<uint8_t> formatEvents(const EventColumns& events, EventFormat format);
// Draws ON events in blue over OFF events in red, on a white background.
void drawEvents(const EventColumns& events, const MutableImageView& out);

}  // namespace tristim
