#pragma once

#include <memory>

#include "flow/cut.hpp"
#include "flow/grid.hpp"

namespace dsfm {

/// The cut of a model that is this grid, which must outlive the result. With no states, every
/// element is free.
[[nodiscard]] std::unique_ptr<Cut> make_stencil_cut(const Grid& grid, const Model& model,
                                                    std::span<const State> states,
                                                    const CutSettings& settings);

}  // namespace dsfm
