// Networks on which the methods of maximum flow differ most. All their numbers are whole.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "dsfm/problem.hpp"

namespace dsfm::generators {

struct Network {
  /// What each node costs on the source's side.
  std::vector<double> costs;
  std::vector<Edge> edges = {};
  Direction direction = Direction::undirected;

  [[nodiscard]] Problem problem() const;
};

/// | Kind | Network |
/// |---|---|
/// | neighbours | A cloud of points with noisy evidence, each joined to four that lie near it |
/// | scattered | The same, numbered at random |
/// | seeds | A picture with evidence only on its left and right borders |
/// | faint | A volume whose evidence is weak beside its smoothness |
/// | pit | An open mine, in which a block needs the five above it |
/// | matching | A random bipartite graph |
/// | social | Two planted classes, and degrees that follow a power law |
/// | frames | Grids joined by weak random arcs, after Goldfarb and Grigoriadis's genrmf |
inline constexpr std::array<std::string_view, 8> network_kinds = {
    "neighbours", "scattered", "seeds", "faint", "pit", "matching", "social", "frames"};

/// With about so many nodes. Throws std::invalid_argument for any other name.
[[nodiscard]] Network network(std::string_view kind, int nodes, std::uint64_t seed);

}  // namespace dsfm::generators
