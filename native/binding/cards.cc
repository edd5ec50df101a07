#include <algorithm>

#include "binding/exports.h"
#include "core/parallel.h"
#include "core/task.h"
#include "match/cards/detect.h"
#include "match/cards/highlights.h"
#include "match/cards/masks.h"
#include "match/cards/overlay.h"
#include "match/cards/patches.h"
#include "match/cards/reading.h"

namespace tristim {
namespace {

// These names are in the same order as their enums.
constexpr const char* kTypeNames[] = {"colorchecker24", "spydercheckr24", "colorchecker8"};
constexpr const char* kFlawNames[] = {"none", "outside", "clipped", "obscured"};

CardType typeNamed(const std::string& name) {
  const auto* found = std::ranges::find(kTypeNames, name);
  require(found != std::end(kTypeNames), "an unknown type of card");
  return static_cast<CardType>(found - kTypeNames);
}

std::vector<CardType> typesOf(const Args& args) {
  std::vector<CardType> types;
  std::ranges::transform(args.texts("types"), std::back_inserter(types), typeNamed);
  require(!types.empty(), "no type of card is given");
  return types;
}

Quad quadOf(const Args& args) {
  const std::vector<double> numbers = args.numbers("corners", 8);
  Quad quad;
  for (size_t i = 0; i < 4; ++i) quad[i] = {numbers[2 * i], numbers[2 * i + 1]};
  return quad;
}

Rgb colorOf(const Args& args, std::string_view name) {
  const std::vector<double> numbers = args.numbers(name, 3);
  return {numbers[0], numbers[1], numbers[2]};
}

KnownCharts knownChartsOf(const Args& args) {
  KnownCharts known;
  for (size_t type = 0; type < std::tuple_size_v<KnownCharts>; ++type) {
    const std::vector<double> numbers = args.record("known").numbers(kTypeNames[type], 3 * kChartPatches);
    for (size_t i = 0; i < numbers.size(); ++i) known[type][i / 3][i % 3] = numbers[i];
  }
  return known;
}

Value listOf(Point point) { return Value::List{point.x, point.y}; }

Value describeCard(const ImageView& image, const Sighting& card, const KnownCharts& known,
                   std::optional<double> clipsAt) {
  Value::List corners;
  Value::List patches;
  for (const Point& corner : card.corners) corners.push_back(listOf(corner));
  for (const auto& [center, color, flaw] : readPatches(image, card, known, clipsAt)) {
    patches.push_back(Value::record({{"center", listOf(center)},
                                     {"color", Value::list(color.value_or(Rgb{NAN, NAN, NAN}))},
                                     {"flaw", kFlawNames[static_cast<size_t>(flaw)]}}));
  }
  return Value::record({{"type", kTypeNames[static_cast<size_t>(card.type)]},
                        {"corners", corners},
                        {"patches", patches},
                        {"isRecognized", card.score > 0},
                        {"clipsAt", clipsAt ? Value(*clipsAt) : Value()}});
}

Value detectJob(const Args& args) {
  const ImageView image = args.image("image");
  const KnownCharts known = knownChartsOf(args);
  const std::vector<CardType> types = typesOf(args);
  const auto isWanted = [&](CardType type) { return std::ranges::find(types, type) != types.end(); };
  std::vector<Sighting> sightings = detectCards(image, known, isWanted(CardType::kScaleCard));
  std::erase_if(sightings, [&](const Sighting& card) { return !isWanted(card.type); });
  const auto clipsAt = sightings.empty() ? std::nullopt : findClippingLevel(image);
  Value::List cards;
  for (const Sighting& card : sightings) cards.push_back(describeCard(image, card, known, clipsAt));
  return cards;
}

Value readJob(const Args& args) {
  const ImageView image = args.image("image");
  const KnownCharts known = knownChartsOf(args);
  return describeCard(image, orientCard(image, quadOf(args), typesOf(args), known), known, findClippingLevel(image));
}

// Says how a fitted correction is applied: at what strength, and whether clipped highlights are protected.
struct Use {
  double strength;
  std::optional<double> clipsAt;

  HighlightSafeCorrection withHighlights(const Correction& fit, const std::vector<ColorPair>& pairs) const {
    return {fit.weakened(strength), pairs, std::lerp(1.0, clipsAt.value_or(1), strength)};
  }

  Value apply(const Correction& fit, const std::vector<ColorPair>& pairs, const Rgb& color) const {
    return Value::list(clipsAt ? withHighlights(fit, pairs)(color) : fit.weakened(strength)(color));
  }
};

Value correctionJob(const Args& args) {
  std::vector<ColorPair> pairs;
  for (const Args& pair : args.records("pairs")) pairs.push_back({colorOf(pair, "seen"), colorOf(pair, "wanted")});
  const bool clips = args.has("clipsAt");
  const Use use{args.number("strength"), clips ? std::optional(args.number("clipsAt")) : std::nullopt};
  const Correction fit = fitCorrection(pairs, clips);

  Value::List atFullStrength(pairs.size());
  Value::List leftOut(pairs.size());
  parallelFor(pairs.size(), 1, [&](const Chunk& chunk) {
    const Rgb& seen = pairs[chunk.index].seen;
    atFullStrength[chunk.index] = Use{1, use.clipsAt}.apply(fit, pairs, seen);
    std::vector<ColorPair> others = pairs;
    others.erase(others.begin() + static_cast<ptrdiff_t>(chunk.index));
    leftOut[chunk.index] = use.apply(fitCorrection(others, clips, fit), others, seen);
  });
  const Correction correction = fit.weakened(use.strength);
  Value::Record result{{"lift", Value::list(correction.lift)},     {"power", Value::list(correction.power)},
                       {"gain", Value::list(correction.gain)},     {"flare", Value::list(correction.flare)},
                       {"matrix", Value::list(correction.matrix)}, {"saturation", correction.saturation},
                       {"atFullStrength", atFullStrength},         {"leftOut", leftOut}};
  if (clips) {
    auto tables = use.withHighlights(fit, pairs).tabulate();
    result.emplace_back("tables", Value::record({{"low", tables.low},
                                                 {"high", tables.high},
                                                 {"curves", Value::typedArray(std::move(tables.curves))},
                                                 {"nodes", Value::typedArray(std::move(tables.nodes))}}));
  }
  return result;
}

Value drawCardsJob(const Args& args) {
  std::vector<PatchMark> marks;
  for (const Args& mark : args.records("marks"))
    marks.push_back({colorOf(mark, "color"), mark.text("label"), mark.flag("isCrossedOut")});
  drawCard(args.image("image"), typeNamed(args.text("type")), quadOf(args), marks, args.outputImage("out"));
  return {};
}

Value fillJob(const Args& args) {
  const std::vector<double> without = args.numbers("without");
  fillCard(typeNamed(args.text("type")), quadOf(args), {without.begin(), without.end()}, args.outputImage("out"));
  return {};
}

Value hardenJob(const Args& args) {
  hardenMask(args.image("image"), args.outputImage("out"));
  return {};
}

const Export cardsExports[] = {
    {Export::kJob, "detectCards", detectJob},
    {Export::kJob, "readCard", readJob},
    {Export::kJob, "fitCorrection", correctionJob},
    {Export::kJob, "drawCard", drawCardsJob},
    {Export::kJob, "fillCard", fillJob},
    {Export::kJob, "hardenMask", hardenJob},
};

}  // namespace
}  // namespace tristim
