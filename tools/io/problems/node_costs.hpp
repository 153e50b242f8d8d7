#pragma once

#include "dsfm/io/models.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

/// As `read_node_costs`, for text.
[[nodiscard]] DSFM_API Array parse_node_costs(const Text& text, const Names& names,
                                              bool may_be_longer);

}  // namespace dsfm::io
