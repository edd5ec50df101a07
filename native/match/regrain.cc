// With I the source and t the match, the result is I + D for the D that minimises φ·|∇D|² + ψ·|D − (t(I) − I)|².
// φ falls at edges, and ψ falls where the picture is flat.
#include "match/regrain.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "core/parallel.h"
#include "core/task.h"
#include "kernels/match/relax.h"
#include "kernels/pixels/tile_io.h"
#include "kernels/transform/lut1d.h"

namespace tristim {
namespace {

constexpr float kSmoothness = 30;
constexpr float kEdgeRelief = 10;
constexpr float kFlatGradient = 5.F / 255;
// Without this a flat picture would not be matched at all.
constexpr float kLeastFidelity = 1e-3F;
// D is smooth over about five pixels, so a large picture is solved in cells of several.
constexpr double kMostCells = 1e6;
constexpr size_t kFinestSweeps = 64;
constexpr size_t kMostSweeps = 256;
constexpr size_t kRowGrain = 32;

// A plane has a border of zeros, so that the kernel needs no special case at the edges.
class Plane {
 public:
  Plane(size_t width, size_t height) : stride_(width + 2 * Tile::kPadding), values_(stride_ * (height + 2)) {}
  float* operator[](size_t y) { return values_.data() + (y + 1) * stride_ + 1; }
  const float* operator[](size_t y) const { return values_.data() + (y + 1) * stride_ + 1; }
  const float* above(size_t y) const { return (*this)[y] - stride_; }

 private:
  size_t stride_;
  std::vector<float> values_;
};

// Each plane holds sums over the pixels of each cell.
struct Grid {
  Grid(size_t width, size_t height)
      : width(width),
        height(height),
        smoothness(width, height),
        fidelity(width, height),
        pull{Plane(width, height), Plane(width, height), Plane(width, height)} {}

  size_t width;
  size_t height;
  // This is the mean of φ and not its sum, because a link between larger cells is longer and wider by the same factor.
  Plane smoothness;
  Plane fidelity;
  std::array<Plane, 3> pull;
};

// Computes each pixel's gradient from its neighbours on the right and below, as an RMS over the channels.
void measureGradients(const ImageView& image, size_t x, size_t y, const Tile& tile, float* gradients) {
  Tile right;
  Tile below;
  const size_t first = y * image.width + x;
  const size_t inside = std::min(tile.count, image.width - 1 - x);
  loadTile(image, first + 1, inside, right);
  for (size_t c = 0; c < 3 && inside < tile.count; ++c) right.plane[c][inside] = tile.plane[c][inside];
  loadTile(image, y + 1 < image.height ? first + image.width : first, tile.count, below);
  for (size_t i = 0; i < tile.count; ++i) {
    float sum = 0;
    for (size_t c = 0; c < 3; ++c) {
      const float across = right.plane[c][i] - tile.plane[c][i];
      const float down = below.plane[c][i] - tile.plane[c][i];
      sum += across * across + down * down;
    }
    gradients[i] = std::sqrt(sum / 3);
  }
}

void addRow(const Program& match, const ImageView& image, size_t y, size_t cell, Grid& grid) {
  const size_t row = y / cell;
  const float perPixel = 1.F / static_cast<float>(cell * cell);
  forEachTile(image.rows(y, 1), 0, image.width, [&](const Tile& tile, size_t x) {
    float gradients[Tile::kCapacity];
    measureGradients(image, x, y, tile, gradients);
    Tile matched = tile;
    match.run(matched);
    for (size_t i = 0, column = x / cell, within = x % cell; i < tile.count; ++i, ++within) {
      if (within == cell) {
        ++column;
        within = 0;
      }
      const float gradient = std::isfinite(gradients[i]) ? gradients[i] : 1;
      grid.smoothness[row][column] += perPixel * kSmoothness / (1 + kEdgeRelief * gradient);
      float change[3];
      for (size_t c = 0; c < 3; ++c) change[c] = matched.plane[c][i] - tile.plane[c][i];
      if (!(tile.plane[3][i] > 0) || !std::isfinite(change[0] + change[1] + change[2])) continue;
      const float fidelity = std::clamp(gradient / kFlatGradient, kLeastFidelity, 1.F);
      grid.fidelity[row][column] += fidelity;
      for (size_t c = 0; c < 3; ++c) grid.pull[c][row][column] += fidelity * change[c];
    }
  });
}

Grid halve(const Grid& fine) {
  Grid coarse(chunkCount(fine.width, 2), chunkCount(fine.height, 2));
  for (size_t y = 0; y < fine.height; ++y) {
    for (size_t x = 0; x < fine.width; ++x) {
      coarse.smoothness[y / 2][x / 2] += fine.smoothness[y][x] / 4;
      coarse.fidelity[y / 2][x / 2] += fine.fidelity[y][x];
      for (size_t c = 0; c < 3; ++c) coarse.pull[c][y / 2][x / 2] += fine.pull[c][y][x];
    }
  }
  return coarse;
}

// Reads a plane of cells bilinearly, at the centres of the pixels of an image `cell` times as large.
class Enlarger {
 public:
  Enlarger(const Plane& plane, size_t width, size_t height, size_t cell)
      : plane_(plane),
        width_(width),
        height_(height),
        cell_(static_cast<float>(cell)),
        row_{std::vector<float>(width + 2)} {}

  void seek(size_t y) {
    const float place = std::clamp((static_cast<float>(y) + 0.5F) / cell_ - 0.5F, 0.F, static_cast<float>(height_ - 1));
    const auto top = static_cast<size_t>(place);
    const float down = place - static_cast<float>(top);
    const float* upper = plane_[top];
    const float* lower = plane_[top + 1];
    for (size_t x = 0; x < width_; ++x) row_.entries[x] = upper[x] + (lower[x] - upper[x]) * down;
    row_.entries[width_] = row_.entries[width_ + 1] = row_.entries[width_ - 1];
  }

  // Fills the tile's first plane from column x onwards.
  void read(size_t x, Tile& tile) const {
    const auto last = static_cast<float>(width_);
    const float start = ((static_cast<float>(x) + 0.5F) / cell_ - 0.5F) / last;
    const float step = 1 / (cell_ * last);
    for (int i = 0; i < static_cast<int>(Tile::kCapacity); ++i) tile.plane[0][i] = start + static_cast<float>(i) * step;
    applyLut1d(row_, 0, tile);
  }

 private:
  const Plane& plane_;
  size_t width_;
  size_t height_;
  float cell_;
  Lut1d row_;
};

using Field = std::vector<Plane>;

// Each level starts from the solution at half its size, so its own sweeps have only fine errors left to remove.
Field solve(const Grid& grid, size_t sweeps) {
  const size_t width = grid.width;
  const size_t height = grid.height;
  Field field(3, Plane(width, height));
  if (width * height == 1) {
    for (size_t c = 0; c < 3; ++c) field[c][0][0] = grid.pull[c][0][0] / std::max(grid.fidelity[0][0], kLeastFidelity);
    return field;
  }
  const Field rough = solve(halve(grid), std::min(2 * sweeps, kMostSweeps));
  Tile tile;
  for (size_t c = 0; c < 3; ++c) {
    Enlarger enlarger(rough[c], chunkCount(width, 2), chunkCount(height, 2), 2);
    for (size_t y = 0; y < height; ++y) {
      enlarger.seek(y);
      for (size_t x = 0; x < width; x += Tile::kCapacity) {
        tile.count = std::min(Tile::kCapacity, width - x);
        enlarger.read(x, tile);
        std::copy_n(tile.plane[0], tile.count, field[c][y] + x);
      }
    }
  }

  Plane right(width, height);
  Plane down(width, height);
  for (size_t y = 0; y < height; ++y) {
    const float* here = grid.smoothness[y];
    for (size_t x = 0; x + 1 < width; ++x) right[y][x] = (here[x] + here[x + 1]) / 2;
    for (size_t x = 0; x < width && y + 1 < height; ++x) down[y][x] = (here[x] + grid.smoothness[y + 1][x]) / 2;
  }
  Plane next(width, height);
  for (size_t c = 0; c < 3; ++c) {
    for (size_t sweep = 0; sweep < sweeps; ++sweep) {
      const Plane& now = field[c];
      parallelFor(height, std::max(kRowGrain, kPixelGrain / width), [&](const Chunk& rows) {
        for (size_t y = rows.begin; y < rows.end; ++y) {
          relaxRow(
              {now.above(y), now[y], now[y + 1], down.above(y), right[y], down[y], grid.fidelity[y], grid.pull[c][y]},
              width, next[y]);
        }
      });
      std::swap(field[c], next);
    }
  }
  return field;
}

Field findChange(const Program& match, const ImageView& source, size_t cell) {
  Grid grid(chunkCount(source.width, cell), chunkCount(source.height, cell));
  {
    const ProgressStage stage(0, 0.7);
    parallelFor(source.height, cell, [&](const Chunk& rows) {
      for (size_t y = rows.begin; y < rows.end; ++y) addRow(match, source, y, cell, grid);
    });
  }
  const ProgressStage silent(0, 0);
  return solve(grid, kFinestSweeps);
}

}  // namespace

void applyWithRegrain(const Program& match, const ImageView& source, const MutableImageView& target) {
  requireSameSize(source, target);
  const auto cell = static_cast<size_t>(std::ceil(std::sqrt(static_cast<double>(source.pixels()) / kMostCells)));
  const Field change = findChange(match, source, cell);

  const ProgressStage stage(0.8, 1);
  parallelFor(source.height, kRowGrain, [&](const Chunk& rows) {
    std::vector<Enlarger> enlargers;
    for (const Plane& plane : change)
      enlargers.emplace_back(plane, chunkCount(source.width, cell), chunkCount(source.height, cell), cell);
    Tile moves;
    for (size_t y = rows.begin; y < rows.end; ++y) {
      for (Enlarger& enlarger : enlargers) enlarger.seek(y);
      forEachTile(source.rows(y, 1), 0, source.width, [&](Tile& tile, size_t x) {
        moves.count = tile.count;
        for (size_t c = 0; c < 3; ++c) {
          enlargers[c].read(x, moves);
          for (size_t i = 0; i < tile.count; ++i) tile.plane[c][i] += moves.plane[0][i];
        }
        storeTile(tile, target.rows(y, 1), x);
      });
    }
  });
}

}  // namespace tristim
