// The problem  minimize c·x  subject to  A·x = b  and  x_i ∈ K_i  for each block x_i of x, where
// each convex set K_i is known only through a separation oracle. No feasible point need be known.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <stdexcept>
#include <vector>

#include "dsfm/convex/minimize.hpp"
#include "dsfm/export.hpp"

namespace dsfm::convex {

/// Returns nothing if x is in the set. Otherwise it returns a halfspace that holds the set, and
/// does not have x in its interior.
using SeparationOracle = std::function<std::optional<Halfspace>(ConstVectorRef x)>;

struct Block {
  /// This block's part of c. Its size is the block's dimension.
  Vector cost;
  /// Never called twice at once.
  SeparationOracle oracle;
  /// The set lies within this distance of the origin (R).
  double outer_radius = 1;
  /// The set holds a ball of this radius, anywhere (r). It must be given.
  double inner_radius = 0;
  /// If false, the oracle runs on the thread that called `minimize`, while no other oracle does.
  bool thread_safe = true;
};

/// Both `add_` functions throw std::invalid_argument, naming the block or the equation.
class DSFM_API BlockProgram {
 public:
  /// The block takes the next coordinates of x. Returns the first of them.
  int add_block(Block block);
  /// Equations may depend on each other, and a coordinate may be listed twice.
  void add_equation(Equation equation);

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] const std::vector<Equation>& equations() const { return equations_; }

 private:
  int dimension_ = 0;
  std::vector<Block> blocks_;
  std::vector<Equation> equations_;
};

/// The result's point lies in every block's set, and meets the equations to within
/// `options.feasibility_tolerance`. A run that stops before it has such a point returns none, with
/// the value +∞. With `skip_known_terms`, a block's part of the point may be one that its oracle
/// never saw, in the convex hull of points that it accepted. `calls` are by block.
///
/// Throws InfeasibleProgram, JournalError, and OracleError if an oracle fails or its answers
/// contradict each other or a radius. An executor sees each block as a term.
[[nodiscard]] DSFM_API Result minimize(const BlockProgram& program, const Options& options = {});

}  // namespace dsfm::convex
