#include "levels/level_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "families/tables.hpp"
#include "levels/chains.hpp"
#include "levels/level_network.hpp"

namespace dsfm {

/// The components that are no chains.
class LevelSolver::Rest {
 public:
  /// Says what gap would do for the levels that have just been written.
  using Judge = std::function<double()>;

  Rest(Model model, std::vector<double> weights)
      : model_(std::move(model)), own_weights_(std::move(weights)), weights_(own_weights_) {
    // The splitting of a small grid is over before descent would have paid.
    constexpr int least_for_descent = 256;
    if (model_.elements() >= least_for_descent) grid_ = find_grid(model_, {});
  }

  /// Contraction may have moved a part of a term into it.
  [[nodiscard]] double modular(std::size_t v) const { return model_.modular[v]; }

  /// Writes the levels, also when it throws DeadlinePassed.
  void solve(std::span<const double> excesses, const Judge& judge, const Limits& limits,
             std::span<double> levels, LevelBounds& bounds) {
    const bool is_near_last = has_solved_ && !judge && is_near(excesses);
    has_solved_ = false;
    if (grid_ && !is_near_last) {
      if (descend(excesses, judge, limits, levels, bounds)) return;
    } else {
      // A constant breaks no implication.
      std::ranges::fill(levels, mean_level(excesses, weights_));
      bounds.gap = infinity;
    }

    limits.deadline.check();
    const double largest = largest_magnitude(excesses);
    const bool keeps_network = network_ && largest <= room_ && room_ <= 16 * largest;
    if (!keeps_network) {
      if (!is_measured_) model_.measure_magnitudes();
      is_measured_ = true;
      network_.reset();
      network_.emplace(model_, weights_, room_ = 2 * largest, limits.deadline);
    }
    const bool follows_descent = grid_ && !is_near_last;
    bool has_levels = false;
    try {
      network_->set_excesses(excesses, limits.deadline);
      if (follows_descent) {
        network_->start_from(*descent_);
      } else if (is_near_last && keeps_network) {
        network_->start_from_last();
      } else {
        network_->start_afresh();
      }
      has_levels = !follows_descent;
      split(follows_descent ? Judge() : judge, levels, bounds);
    } catch (const convex::DeadlinePassed&) {
      if (has_levels) bounds = network_->write(levels);
      network_.reset();
      throw;
    }
    has_solved_ = bounds.gap == 0;
    last_excesses_.assign(excesses.begin(), excesses.end());
  }

 private:
  /// Whether the plateaus of the last solve are a better guess than a new start would give. The
  /// shares were tuned on runs of FISTA, with total variation and with overlapping groups.
  [[nodiscard]] bool is_near(std::span<const double> excesses) const {
    double change = 0;
    double terms = 0;
    for (std::size_t v = 0; v < excesses.size(); ++v) {
      change += std::abs(excesses[v] - last_excesses_[v]);
      terms += model_.magnitudes[v] - std::abs(model_.modular[v]);
    }
    // Implications have no size of their own.
    if (terms == 0) terms = room_ * static_cast<double>(excesses.size());
    return change <= (grid_ ? 0.005 : 0.1) * terms;
  }

  /// Returns whether the judge is satisfied.
  bool descend(std::span<const double> excesses, const Judge& judge, const Limits& limits,
               std::span<double> levels, LevelBounds& bounds) {
    // From here the network finishes sooner than descent would, on the benchmark's pictures.
    constexpr double settled_share = 0.002;
    constexpr int most_steps = 4096;
    if (!descent_) descent_.emplace(*grid_, model_.elements(), weights_);
    descent_->start(excesses);
    try {
      for (int next_look = 0;;) {
        descent_->advance(limits);
        const int steps = descent_->steps();
        const double changes = descent_->count_changes();
        const bool has_settled = changes < settled_share || steps >= most_steps;
        if (!has_settled && (!judge || steps < next_look)) continue;
        bounds.gap = descent_->write(levels);
        const double allowed = judge ? judge() : 0;
        if (judge && bounds.gap <= allowed) return true;
        if (has_settled) return false;
        // The gap falls about as the square of the steps.
        next_look = static_cast<int>(steps * std::min(3.0, std::sqrt(bounds.gap / allowed)));
      }
    } catch (const convex::DeadlinePassed&) {
      bounds.gap = descent_->write(levels);
      throw;
    }
  }

  void split(const Judge& judge, std::span<double> levels, LevelBounds& bounds) {
    // The first resolution only finds the scale of the levels.
    for (double resolution = judge ? room_ / weights_.least() / 16 : 0;;) {
      network_->solve(resolution);
      bounds = network_->write(levels);
      if (bounds.gap == 0) return;
      const double allowed = judge();
      if (bounds.gap <= allowed) return;
      resolution *= std::min(0.5, std::sqrt(allowed / bounds.gap));
    }
  }

  Model model_;
  bool is_measured_ = false;
  std::vector<double> own_weights_;
  LevelWeights weights_;
  std::optional<Grid> grid_;
  std::optional<GridDescent> descent_;
  std::optional<LevelNetwork> network_;
  /// The largest excess that the network can take.
  double room_ = 0;
  /// Whether the network holds the exact levels of these excesses.
  bool has_solved_ = false;
  BigVector<double> last_excesses_;
};

struct LevelSolver::Parts {
  Chains chains;
  std::optional<Rest> rest;
  /// Of the rest's elements; empty if it has them all.
  BigVector<Element> origins;
  /// Of the modular weights, and of what has cancelled in them.
  double largest_weight = 0;
};

bool LevelSolver::takes(const Model& model) {
  return !model.has(FlowKind::none) && !model.has(FlowKind::lazy) &&
         model.find<Tables>() == nullptr;
}

LevelSolver::LevelSolver(Model model, std::vector<double> weights)
    : model_(std::move(model)), weights_(std::move(weights)), parts_(std::make_unique<Parts>()) {
  parts_->largest_weight = largest_magnitude(model_.modular) + largest_magnitude(model_.magnitudes);
  Chains& chains = parts_->chains = find_chains(model_);
  if (std::cmp_equal(chains.size(), model_.elements())) return;
  // Few elements are not worth a copy of the others' terms.
  constexpr int least_share = 16;
  if (std::cmp_less(least_share * chains.size(), model_.elements())) {
    chains = {};
    parts_->rest.emplace(model_, weights_);
    return;
  }
  std::vector<State> states(model_.elements(), State::free);
  for (const Element v : chains.order) states[v] = State::out;
  Part part = contract(model_, states);
  std::vector<double> own;
  for (std::size_t j = 0; j < part.origins.size() && !weights_.empty(); ++j)
    own.push_back(weights_[part.origins[j]]);
  parts_->origins = std::move(part.origins);
  parts_->rest.emplace(std::move(part.model), std::move(own));
}

LevelSolver::~LevelSolver() = default;

Levels LevelSolver::solve(std::vector<double> supplies, const AllowedGap& allowed_gap,
                          const Limits& limits) {
  Levels levels;
  levels.x.resize(supplies.size());
  const BigVector<Element>& origins = parts_->origins;
  std::vector<double> of_rest(origins.size());
  for (std::size_t j = 0; j < origins.size(); ++j)
    of_rest[j] = supplies[origins[j]] - parts_->rest->modular(j);
  std::vector<double>& excesses = supplies;
  for (std::size_t v = 0; v < excesses.size(); ++v) excesses[v] -= model_.modular[v];
  const LevelWeights weights(weights_);
  const double error = solve_chains(parts_->chains, weights, excesses, levels.x);

  std::vector<double> own(origins.size());
  const auto join = [&] {
    for (std::size_t j = 0; j < origins.size(); ++j) levels.x[origins[j]] = own[j];
  };
  Rest::Judge judge;
  if (allowed_gap) {
    judge = [&] {
      join();
      return allowed_gap(levels.x);
    };
  }
  try {
    if (parts_->rest) {
      parts_->rest->solve(origins.empty() ? excesses : of_rest, judge, limits,
                          origins.empty() ? levels.x : own, levels);
    }
  } catch (const convex::DeadlinePassed& stop) {
    levels.stop = stop.reason;
  }
  join();
  levels.error =
      std::max(levels.error, error) + 4 * epsilon * parts_->largest_weight / weights.least();
  return levels;
}

}  // namespace dsfm
