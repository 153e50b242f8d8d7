// A model whose terms are all edges, along a few differences of element numbers.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "model/contraction.hpp"
#include "model/stencil.hpp"

namespace dsfm {

struct Grid {
  std::vector<std::shared_ptr<const Stencil>> stencils;
  /// Those of the stencils, each once, descending.
  std::vector<int> reaches;
  /// What each element pays for its listed edges to fixed elements: when it is in the set, and when
  /// it is not. Both are empty if there are no such edges.
  BigVector<double> cost_in = {};
  BigVector<double> cost_out = {};
  /// Whether the model's magnitudes count the edges.
  bool has_magnitudes = true;

  void list_reaches();
};

/// It takes a family's stencils as they are, and finds those of a list of edges or arcs, such as a
/// picture's graph from a file. Returns nothing if arc lists would suit the model better. With no
/// states, every element is free.
[[nodiscard]] std::optional<Grid> find_grid(const Model& model, std::span<const State> states);

}  // namespace dsfm
