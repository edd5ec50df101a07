#include "match/cards/blobs.h"

#include <bit>
#include <numeric>

#include "core/task.h"

namespace tristim {
namespace {

constexpr int kLeastArea = 9;
constexpr int kMostArea = 56 * 56;
// A parallelogram's area is 12 √det of its covariance. Ragged or bent regions have less.
constexpr double kLeastFullness = 0.85;
constexpr double kMostElongation = 3.5;

// Pixels [first, end) of one row.
struct Run {
  uint16_t first;
  uint16_t end;
};

// The moments of a region, with pixels counted as unit squares and not as points.
struct Region {
  double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
  bool touchesEdge = false;

  void add(Run run, double row) {
    const double length = run.end - run.first;
    const double middle = run.first + length / 2;
    n += length;
    x += length * middle;
    y += length * (row + 0.5);
    xx += length * (middle * middle + length * length * (1.0 / 12));
    xy += length * middle * (row + 0.5);
    yy += length * ((row + 0.5) * (row + 0.5) + 1.0 / 12);
  }

  void add(const Region& other) {
    n += other.n;
    x += other.x;
    y += other.y;
    xx += other.xx;
    xy += other.xy;
    yy += other.yy;
    touchesEdge |= other.touchesEdge;
  }
};

std::optional<Blob> blobOf(const Region& sums) {
  // A patch that is cut by the picture's edge would have the wrong centre.
  if (sums.n < kLeastArea || sums.n > kMostArea || sums.touchesEdge) return {};
  const Point center{sums.x / sums.n, sums.y / sums.n};
  const double xx = sums.xx / sums.n - center.x * center.x;
  const double xy = sums.xy / sums.n - center.x * center.y;
  const double yy = sums.yy / sums.n - center.y * center.y;
  const double root = std::sqrt(xx * yy - xy * xy);
  if (!(sums.n >= kLeastFullness * 12 * root) || (xx + yy) / root > kMostElongation + 1 / kMostElongation) return {};
  return Blob{center, sums.n, yy / root, -xy / root, xx / root, {}};
}

// Runs of one or two pixels are left out. Most are noise, and they would take most of the time.
void readRuns(const uint64_t* words, size_t count, std::vector<Run>& runs) {
  runs.clear();
  uint64_t startsBefore = 0;
  uint64_t carry = 0;
  bool inside = false;
  for (size_t i = 0; i < count; ++i) {
    const uint64_t next = i + 1 < count ? words[i + 1] : 0;
    const uint64_t starts = words[i] & (words[i] >> 1 | next << 63) & (words[i] >> 2 | next << 62);
    const uint64_t kept = starts | starts << 1 | starts << 2 | startsBefore >> 63 | startsBefore >> 62;
    for (uint64_t changes = kept ^ (kept << 1 | carry); changes != 0; changes &= changes - 1) {
      const auto x = static_cast<uint16_t>(64 * i + std::countr_zero(changes));
      if (inside)
        runs.back().end = x;
      else
        runs.push_back({x, x});
      inside = !inside;
    }
    startsBefore = starts;
    carry = kept >> 63;
  }
}

// Joins runs into regions a row at a time, and keeps only the regions that reach the last row.
class RegionTracker {
 public:
  // Calls `finish` for each region that the row does not continue.
  template <class Finish>
  void addRow(const std::vector<Run>& runs, size_t y, const ImageView& rgb, Finish finish) {
    owners_.clear();
    size_t above = 0;
    for (const Run run : runs) {
      while (above < runsAbove_.size() && runsAbove_[above].end <= run.first) ++above;
      uint32_t owner = kNone;
      for (size_t i = above; i < runsAbove_.size() && runsAbove_[i].first < run.end; ++i)
        owner = join(owner, rootOf(ownersAbove_[i]));
      if (owner == kNone) owner = open();
      Slot& slot = slots_[owner];
      slot.region.add(run, static_cast<double>(y));
      slot.region.touchesEdge |= y == 0 || y + 1 == rgb.height || run.first == 0 || run.end == rgb.width;
      slot.lastRow = y;
      owners_.push_back(owner);
    }
    for (uint32_t& owner : owners_) owner = rootOf(owner);
    std::erase_if(used_, [&](uint32_t index) {
      const Slot& slot = slots_[index];
      if (slot.parent == index && slot.lastRow == y) return false;
      if (slot.parent == index) finish(slot.region);
      free_.push_back(index);
      return true;
    });
    runsAbove_ = runs;
    std::swap(owners_, ownersAbove_);
  }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;

  struct Slot {
    Region region;
    uint32_t parent = kNone;
    size_t lastRow = 0;
  };

  uint32_t open() {
    if (free_.empty()) {
      free_.push_back(static_cast<uint32_t>(slots_.size()));
      slots_.emplace_back();
    }
    const uint32_t index = used_.emplace_back(free_.back());
    free_.pop_back();
    slots_[index] = {{}, index};
    return index;
  }

  uint32_t rootOf(uint32_t index) {
    while (slots_[index].parent != index) index = slots_[index].parent = slots_[slots_[index].parent].parent;
    return index;
  }

  uint32_t join(uint32_t owner, uint32_t other) {
    if (owner == kNone || owner == other) return other;
    slots_[owner].region.add(slots_[other].region);
    return slots_[other].parent = owner;
  }

  std::vector<Slot> slots_;
  std::vector<uint32_t> used_, free_;
  std::vector<Run> runsAbove_;
  std::vector<uint32_t> owners_, ownersAbove_;
};

}  // namespace

Blobs::Blobs(const ImageView& rgb, const EvenAreas& areas)
    : columns_(rgb.width / kSquareSide + 1), rows_(rgb.height / kSquareSide + 1), starts_(columns_ * rows_ + 1) {
  require(rgb.width < UINT16_MAX, "the picture is too wide to search");
  RegionTracker tracker;
  std::vector<Run> runs;
  for (size_t y = 0; y < rgb.height; ++y) {
    throwIfCancelled();
    readRuns(areas.bits + y * areas.rowWords, areas.rowWords, runs);
    tracker.addRow(runs, y, rgb, [&](const Region& region) {
      if (const auto blob = blobOf(region)) blobs_.push_back(*blob);
    });
  }
  const auto squareAt = [&](const Blob& blob) {
    return squareOf(blob.center.y, rows_) * columns_ + squareOf(blob.center.x, columns_);
  };
  std::ranges::stable_sort(blobs_, {}, squareAt);
  for (Blob& blob : blobs_) {
    blob.color = colorAt(rgb, blob.center).value_or(Rgb{});
    ++starts_[squareAt(blob) + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

std::optional<Rgb> colorAt(const ImageView& rgb, Point point) {
  const auto width = static_cast<double>(rgb.width);
  const auto height = static_cast<double>(rgb.height);
  if (!(point.x >= 0 && point.x < width && point.y >= 0 && point.y < height)) return {};
  const double x = std::max(point.x - 0.5, 0.0);
  const double y = std::max(point.y - 0.5, 0.0);
  const auto column = static_cast<size_t>(x);
  const auto row = static_cast<size_t>(y);
  const uint8_t* top = rgb.data + 3 * (row * rgb.width + column);
  const uint8_t* bottom = row + 1 < rgb.height ? top + 3 * rgb.width : top;
  const size_t right = column + 1 < rgb.width ? 3 : 0;
  const double across = x - static_cast<double>(column);
  const double down = y - static_cast<double>(row);
  Rgb color;
  for (size_t c = 0; c < 3; ++c) {
    const double upper = top[c] + across * (top[c + right] - top[c]);
    const double lower = bottom[c] + across * (bottom[c + right] - bottom[c]);
    color[c] = (upper + down * (lower - upper)) * (1.0 / 255);
  }
  return color;
}

}  // namespace tristim
