#pragma once

#include "match/lighting/clusters.h"

namespace tristim {

// Fits Gaussian mixtures by EM, over both the number of groups and the shape of their covariances, and keeps the one
// with the lowest BIC: Fraley and Raftery, "Model-based clustering, discriminant analysis, and density estimation",
// 2002. No deviation counts as less than `leastDeviation`, or a group of one row would be infinitely likely.
Grouping groupByBic(const FeatureRows& rows, double leastDeviation);

}  // namespace tristim
