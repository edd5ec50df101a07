#include "sim/event_sensor.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <string>
#include <utility>

#include "sim/rows.h"
#include "sim/shuffle.h"

namespace tristim {
namespace {

// Every chunk keeps a slot for each event of its busiest pixel, so this limit bounds memory.
constexpr size_t kMostEventsOfPixel = 1 << 16;
static_assert(kMostEventsOfPixel < Firings::kMostEvents);

[[noreturn]] void tooManyEvents(const std::string& subject, size_t limit) {
  throw Error("ERR_LIMIT", subject + " gives more than " + std::to_string(limit) +
                               " events between two frames; raise the thresholds or fps, or lower leakRateHz");
}

constexpr size_t kLongestNumber = 20;

// Each of these writes a field and the space after it, and returns where the next field starts.
char* putNumber(char* at, uint64_t number) {
  at = std::to_chars(at, at + kLongestNumber, number).ptr;
  *at = ' ';
  return at + 1;
}

char* putSeconds(char* at, uint64_t microseconds) {
  constexpr uint64_t kSecond = 1'000'000;
  char* point = putNumber(at, microseconds / kSecond) - 1;
  // Adding a second keeps the fraction's leading zeros, and the point then replaces its 1.
  char* end = putNumber(point, kSecond + microseconds % kSecond);
  *point = '.';
  return end;
}

}  // namespace

EventSensor::EventSensor(const EventModel& model, const Scene& first)
    : model_(model),
      width_(first.image.width),
      height_(first.image.height),
      tiles_(chunkCount(first.image.pixels(), Tile::kCapacity)),
      activity_(chunkCount(first.image.pixels(), kPixelGrain)) {
  require(width_ <= kLongestSide && height_ <= kLongestSide, "the frame is too large for an event camera");
  preferHugePages(tiles_.data(), bytes());
  forEachSpan(first.image.pixels(), [&](size_t pixel, size_t count) {
    startEventPixels(model_, first, pixel, count, tiles_[pixel / Tile::kCapacity]);
  });
}

void EventSensor::record(const Firings& firings, size_t first, Activity& activity) const {
  size_t y = first / width_;
  for (size_t i = 0; i < firings.count; ++i) {
    const size_t pixel = first + firings.position[i];
    while (pixel >= (y + 1) * width_) ++y;
    const auto off = static_cast<Address>(y << 16 | (pixel - y * width_) << 1);
    const int32_t outcome = firings.outcome[i];
    if ((outcome & 1) != 0) activity.shots.push_back(off | 1);
    if ((outcome & 2) != 0) activity.shots.push_back(off);
    const auto events = static_cast<uint32_t>(std::abs(outcome >> 2));
    if (events == 0) continue;
    if (events > kMostEventsOfPixel) tooManyEvents("a pixel", kMostEventsOfPixel);
    activity.bursts.push_back({off | static_cast<Address>(outcome > 0), events});
    if (events > activity.slots.size()) activity.slots.resize(events);
    ++activity.slots[events - 1];
  }
}

size_t EventSensor::planSlots() {
  size_t slots = 1;
  for (const Activity& activity : activity_) slots = std::max(slots, activity.slots.size());
  std::vector<size_t> starts;
  size_t total = 0;
  for (size_t slot = 0; slot < slots; ++slot) {
    starts.push_back(total);
    for (Activity& activity : activity_) {
      if (slot < activity.slots.size()) total += std::exchange(activity.slots[slot], total);
    }
  }
  for (const Activity& activity : activity_) total += activity.shots.size();
  if (total > kMostEventsInFrame) tooManyEvents("the sensor", kMostEventsInFrame);
  starts.push_back(total);
  slotStarts_ = std::move(starts);
  return total;
}

size_t EventSensor::step(const Scene& scene, double time) {
  require(scene.image.width == width_ && scene.image.height == height_, "the frame must have the sensor's size");
  require(time >= time_, "time must not go back");
  previousTime_ = std::exchange(time_, time);
  const EventStep step{++frame_, static_cast<float>(time_ - previousTime_)};
  slotStarts_ = {0};
  parallelFor(scene.image.pixels(), kPixelGrain, [&](const Chunk& chunk) {
    // The activity is moved to the stack, so that its vectors' sizes share no cache line with another thread's.
    Activity activity = std::move(activity_[chunk.index]);
    activity.bursts.clear();
    activity.shots.clear();
    activity.slots.clear();
    Firings firings;
    for (size_t first = chunk.begin; first < chunk.end; first += Tile::kCapacity) {
      const size_t count = std::min(Tile::kCapacity, chunk.end - first);
      stepEventPixels(model_, scene, step, first, count, tiles_[first / Tile::kCapacity], firings);
      record(firings, first, activity);
    }
    // A burst was counted in its last slot, and has an event in each earlier one too.
    for (size_t slot = activity.slots.size(); slot > 1; --slot) activity.slots[slot - 2] += activity.slots[slot - 1];
    activity_[chunk.index] = std::move(activity);
  });
  return planSlots();
}

void EventSensor::list(double fps, const EventColumns& columns) {
  require(columns.t.size() == slotStarts_.back(), "the columns must hold the frame's events");
  if (columns.t.empty()) return;
  addresses_.resize(columns.t.size());
  parallelFor(activity_.size(), 1, [&](const Chunk& chunk) {
    std::vector<size_t> next = activity_[chunk.index].slots;
    for (const Burst& burst : activity_[chunk.index].bursts) {
      for (size_t slot = 0; slot < burst.events; ++slot) addresses_[next[slot]++] = burst.address;
    }
  });
  auto tail = addresses_.end();
  for (const Activity& activity : activity_)
    tail = std::copy_backward(activity.shots.begin(), activity.shots.end(), tail);

  const size_t slots = slotStarts_.size() - 1;
  parallelFor(slots, 1, [&](const Chunk& chunk) {
    const size_t begin = slotStarts_[chunk.index];
    const size_t count = slotStarts_[chunk.index + 1] - begin;
    shuffle(std::span(addresses_).subspan(begin, count), {model_.seed, frame_, RandomUse::kEventOrder}, chunk.index);
    // There is only one division, so that a whole number of microseconds is not truncated to the one before.
    const double ticks =
        previousTime_ * static_cast<double>(slots) + (time_ - previousTime_) * static_cast<double>(chunk.index + 1);
    const double microseconds = ticks * 1e6 / (static_cast<double>(slots) * fps);
    // An uneven timestamp was rounded when it was converted to frames, which could also lose a microsecond.
    const bool isEven = time_ == frame_ && previousTime_ == frame_ - 1;
    std::fill_n(columns.t.data() + begin, count, std::floor(microseconds + (isEven ? 0 : 1e-3)));
  });
  parallelFor(addresses_.size(), kPixelGrain, [&](const Chunk& chunk) {
    const Address* addresses = addresses_.data();
    uint16_t* x = columns.x.data();
    uint16_t* y = columns.y.data();
    uint8_t* polarity = columns.polarity.data();
    for (size_t i = chunk.begin, end = chunk.end; i < end; ++i) {
      const Address address = addresses[i];
      x[i] = static_cast<uint16_t>(address) >> 1;
      y[i] = static_cast<uint16_t>(address >> 16);
      polarity[i] = static_cast<uint8_t>((address & 1) * 2 - 1);
    }
  });
}

std::vector<uint8_t> formatEvents(const EventColumns& events, EventFormat format) {
  constexpr size_t kLongestLine = 4 * (kLongestNumber + 1) + 3;
  const bool isV2e = format == EventFormat::kV2e;
  const auto putTime = isV2e ? putSeconds : putNumber;
  std::vector<std::string> parts(chunkCount(events.t.size(), kPixelGrain));
  parallelFor(events.t.size(), kPixelGrain, [&](const Chunk& chunk) {
    std::string text;
    char line[kLongestLine];
    char* afterTime = line;
    for (size_t i = chunk.begin; i < chunk.end; ++i) {
      if (i == chunk.begin || events.t[i] != events.t[i - 1])
        afterTime = putTime(line, static_cast<uint64_t>(events.t[i]));
      char* end = putNumber(putNumber(afterTime, events.x[i]), events.y[i]);
      const bool isOff = events.polarity[i] != 1;
      *end = '-';
      end += static_cast<size_t>(isOff && !isV2e);
      *end++ = isOff && isV2e ? '0' : '1';
      *end++ = '\n';
      text.append(line, end - line);
    }
    parts[chunk.index] = std::move(text);
  });
  size_t length = 0;
  for (const std::string& part : parts) length += part.size();
  std::vector<uint8_t> text;
  text.reserve(length);
  for (const std::string& part : parts) text.insert(text.end(), part.begin(), part.end());
  return text;
}

void drawEvents(const EventColumns& events, const MutableImageView& out) {
  require(out.depth == Depth::kUint8 && out.channels == 3, "events are drawn in 8-bit RGB");
  std::memset(out.data, 255, out.bytes());
  for (size_t i = 0; i < events.t.size(); ++i) {
    require(events.x[i] < out.width && events.y[i] < out.height, "an event lies outside the picture");
    uint8_t* pixel = out.data + (events.y[i] * out.width + events.x[i]) * 3;
    const bool on = events.polarity[i] == 1 || pixel[0] == 0;
    pixel[0] = on ? 0 : 255;
    pixel[1] = 0;
    pixel[2] = on ? 255 : 0;
  }
}

}  // namespace tristim
