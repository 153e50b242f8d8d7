// A model's network and the search on it.
//
// Real weights are rounded to integers. To keep rounding from deciding a tie, each element is
// biased towards the preferred minimizer by a little more than its rounding error, and the biases
// are charged to the lower bound. Data that scales exactly needs neither.
//
// A bias would make a root of every element that has no weight, and each would draw its own tiny
// flow. So in a single solve those elements get theirs only after a first search. The biases can
// then only shrink the preferred side's forest, and so only its elements need them.
#pragma once

#include <cstdint>
#include <optional>
#include <tuple>
#include <vector>

#include "run/limits.hpp"
#include "run/precision.hpp"
#include "run/solution.hpp"

namespace dsfm {

/// The flow that one cut of a grid leaves for the next. Any flow is a right start, and that of a
/// similar cut saves most of the work.
struct GridFlow {
  /// Of the integers. 0 before the first cut.
  double quantum = 0;
  /// By reach and lower end, in whichever type the network has.
  std::tuple<RawVector<std::int32_t>, RawVector<std::int64_t>> amounts = {};
};

struct CutSettings {
  enum class Use {
    one_solve,    ///< Memory is freed as soon as the search can do without it.
    many_solves,  ///< Weights may change between solves.
    flows,        ///< With no biases. So rounding may decide ties, and the gap says nothing.
  };

  Minimizer side = Minimizer::smallest;
  /// Divides every weight, and sums of weights have not been rounded; 0 if that is not so.
  double granularity = 0;
  Use use = Use::one_solve;
  /// How many times the largest magnitude a weight may become, before the network must be rebuilt.
  double growth = 0;
  /// For tests: the search makes way for each other method after so many steps, whatever it has
  /// found of the network.
  std::optional<std::int64_t> steps_before_switch = std::nullopt;
  /// If there is one, a grid starts from it and then replaces it. The set does not depend on it.
  GridFlow* grid_flow = nullptr;

  [[nodiscard]] static CutSettings of(const Precision& precision, Use use = Use::one_solve) {
    return {precision.preferred(), precision.exact_sums ? precision.granularity : 0, use};
  }
};

/// From each pair's first end to its second, in the order of the model's Edges and Arcs.
struct PairFlows {
  std::vector<double> edges;
  std::vector<double> arcs;
};

/// It refers to the model, the states and the settings that it was made from.
class Cut {
 public:
  Cut() = default;
  Cut(const Cut&) = delete;
  Cut& operator=(const Cut&) = delete;
  virtual ~Cut() = default;

  /// Builds the network if there is none. The set holds the elements that are fixed in.
  [[nodiscard]] virtual Solution solve(const Limits& limits) = 0;
  /// Follows a change of a free element's weight and magnitude, which were these before. Returns
  /// false if this object can no longer be used.
  [[nodiscard]] virtual bool follow(Element element, double old_weight, double old_magnitude) = 0;
};

}  // namespace dsfm
