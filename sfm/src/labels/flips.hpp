#pragma once

#include <vector>

#include "labels/label_data.hpp"

namespace dsfm {

/// For a problem with two labels: the label of each variable that, taken as "not in the set", makes
/// every term submodular. All are 0 if there is no such choice. `forbidden` stands for +∞.
[[nodiscard]] std::vector<int> flips_for_submodularity(const LabelData& data, double forbidden);

}  // namespace dsfm
