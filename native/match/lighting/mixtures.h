#pragma once

#include "match/lighting/clusters.h"

namespace tristim {

// Fits Gaussian mixtures by EM for several group counts and covariance shapes, and keeps the one with the lowest BIC
// (Fraley and Raftery, "Model-based clustering, discriminant analysis, and density estimation", 2002). Deviations are
// floored at `leastDeviation`, because a group of one row would otherwise be infinitely likely.
Grouping groupByBic(const FeatureRows& rows, double leastDeviation);

}  // namespace tristim
