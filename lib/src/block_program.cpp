#include "dsfm/convex/block_program.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

namespace dsfm::convex {

int BlockProgram::add_block(Block block) {
  const auto require = [&](bool holds, std::string_view what) {
    if (!holds) throw std::invalid_argument(fmt::format("block {}: {}", blocks_.size(), what));
  };
  require(block.cost.size() > 0 && block.cost.allFinite(),
          "the cost must have one finite number for each coordinate");
  require(static_cast<bool>(block.oracle), "the oracle is empty");
  require(std::isfinite(block.outer_radius), "the outer radius must be finite");
  require(block.inner_radius > 0 && block.inner_radius <= block.outer_radius,
          "the inner radius must be positive, and at most the outer radius");
  const int first = dimension_;
  dimension_ += static_cast<int>(block.cost.size());
  blocks_.push_back(std::move(block));
  return first;
}

void BlockProgram::add_equation(Equation equation) {
  const auto fail = [&](const std::string& what) {
    throw std::invalid_argument(fmt::format("equation {}: {}", equations_.size(), what));
  };
  for (const auto& [coordinate, value] : equation.coefficients) {
    if (coordinate < 0 || coordinate >= dimension_)
      fail(fmt::format("no block has coordinate {} yet", coordinate));
    if (!std::isfinite(value))
      fail(fmt::format("coordinate {} has the coefficient {}", coordinate, value));
  }
  if (!std::isfinite(equation.right_side)) fail("the right side is not finite");
  equations_.push_back(std::move(equation));
}

}  // namespace dsfm::convex
