// Finds the levels of level_problem.hpp, for a model that is a network. It is the only way into
// this folder. Chains are solved directly. The rest is split in place, starting from the last
// solve, or on a grid from descent.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "levels/level_problem.hpp"
#include "model/model.hpp"
#include "run/limits.hpp"

namespace dsfm {

struct Levels : LevelBounds {
  std::vector<double> x = {};
  std::optional<Status> stop = std::nullopt;
};

class LevelSolver {
 public:
  /// Given some levels, the gap that would do.
  using AllowedGap = std::function<double(std::span<const double>)>;

  /// Whether every term has an exact flow form, and none is a table.
  [[nodiscard]] static bool takes(const Model& model);

  /// The model's magnitudes leave out its terms. With no weights, each is 1.
  LevelSolver(Model model, std::vector<double> weights);
  LevelSolver(const LevelSolver&) = delete;
  LevelSolver& operator=(const LevelSolver&) = delete;
  ~LevelSolver();

  [[nodiscard]] const Model& model() const { return model_; }

  /// With no `allowed_gap` it runs to its end.
  [[nodiscard]] Levels solve(std::vector<double> supplies, const AllowedGap& allowed_gap,
                             const Limits& limits);

 private:
  struct Parts;
  class Rest;

  Model model_;
  std::vector<double> weights_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dsfm
