#include <limits>
#include <optional>

#include "binding/exports.h"
#include "compare/align.h"
#include "compare/similarity.h"

namespace tristim {
namespace {

constexpr size_t kLongest = std::numeric_limits<int32_t>::max();

Value valueOf(const std::optional<double>& score) { return score ? Value(*score) : Value(); }

Value nrmse(const Args& args) {
  return valueOf(nrmseSimilarity(args.image("a"), args.image("b"), args.flag("average")));
}

Value correlation(const Args& args) {
  return valueOf(correlate(args.image("a"), args.image("b"), args.integer("cellWidth", 1, kLongest),
                           args.integer("cellHeight", 1, kLongest)));
}

Value ssim(const Args& args) {
  return valueOf(meanSsim(args.image("a"), args.image("b"), args.integer("windowSize", 3, kLongest)));
}

Value alignment(const Args& args) {
  const std::vector<double> scores = args.numbers("scores", 4);
  return alignPieces(args.array<const uint16_t>("a"), args.array<const uint16_t>("b"),
                     args.integer("pieceLength", 1, kLongest), {scores[0], scores[1], scores[2], scores[3]},
                     args.flag("local"));
}

const Export nrmseJob{Export::kJob, "nrmseSimilarity", nrmse};
const Export correlateJob{Export::kJob, "correlate", correlation};
const Export ssimJob{Export::kJob, "meanSsim", ssim};
const Export alignJob{Export::kJob, "alignPieces", alignment};

}  // namespace
}  // namespace tristim
