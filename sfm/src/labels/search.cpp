// Chooses the method for a LabelProblem, and runs its binary problems.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <optional>
#include <tuple>

#include "labels/layers.hpp"
#include "labels/move.hpp"
#include "labels/term_ranges.hpp"
#include "run/run.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// There is a swap for every two labels, so with more than this they are made only on request.
constexpr int most_labels_to_swap = 32;

class MoveSearch {
 public:
  MoveSearch(const LabelData& data, const LabelOptions& options)
      : data_(data),
        options_(options),
        deadline_(options.solver.time_limit, options.solver.interrupt),
        ranges_(term_ranges(data)),
        labels_(data.most_labels()) {
    result_.labelling = ranges_.cheapest;
    if (!options.start.empty()) data.check_labelling(options.start);
    for (int v = 0; v < std::ssize(options.start); ++v) {
      if (data.allows(v, options.start[v])) result_.labelling[v] = options.start[v];
    }
    result_.value = data.energy(result_.labelling, ranges_.forbidden);
    result_.lower_bound = ranges_.least;
  }

  LabelResult run() && {
    if (options_.method == LabelMethod::automatic) solve_exactly();
    // Rounding can keep an exact method from its proof, and a move may then still gain.
    if (options_.method != LabelMethod::automatic || !proved()) descend();
    if (result_.lower_bound > ranges_.forbidden / 2)
      throw Infeasible("infeasible: every labelling is forbidden");
    result_.value = data_.energy(result_.labelling, infinity);
    result_.lower_bound = std::min(result_.lower_bound, result_.value);
    result_.status = proved() ? Status::optimal
                              : stop_.value_or(std::isinf(result_.value) ? Status::stalled
                                                                         : Status::local_optimum);
    return std::move(result_);
  }

 private:
  [[nodiscard]] bool proved() const {
    const double scale =
        std::max(std::abs(result_.value),
                 std::min(1.0, ranges_.forbidden / 4 / std::max(1, data_.variables())));
    return std::isfinite(result_.value) &&
           result_.value - result_.lower_bound <=
               std::max(options_.solver.absolute_tolerance, options_.solver.tolerance * scale);
  }

  [[nodiscard]] bool finished() const { return stop_ || result_.value <= result_.lower_bound; }

  /// Adds a constant to the binary problem so that its value at `present`, the set that stands for
  /// the present labelling, is the energy. Its relative tolerance is then relative to the energy.
  /// Returns that set's new value.
  double align(Problem& problem, List<Element> present) const {
    const double value = problem.value(present);
    const double constant = std::clamp(result_.value - value, -largest_number, largest_number);
    problem.add_constant(constant);
    return value + constant;
  }

  Result solve(const Problem& problem) {
    Options options = options_.solver;
    options.progress = {};
    options.time_limit = std::max(0.0, options.time_limit - deadline_.elapsed());
    options.max_evaluations =
        std::max<std::int64_t>(0, options.max_evaluations - result_.evaluations);
    Result answer = minimize(problem, options);
    ++result_.moves;
    result_.evaluations += answer.evaluations;
    if (answer.status != Status::optimal && answer.status != Status::stalled) stop_ = answer.status;
    if (!stop_) stop_ = deadline_.reason();
    return answer;
  }

  /// Returns whether it was better.
  bool offer(std::vector<int> labelling) {
    const double value = data_.energy(labelling, ranges_.forbidden);
    const bool better = value < result_.value - tie_share * std::abs(value);
    if (better) {
      result_.labelling = std::move(labelling);
      result_.value = value;
    }
    return better;
  }

  void report() {
    const auto& progress = options_.solver.progress;
    if (progress &&
        !progress({result_.value, result_.lower_bound, result_.evaluations, deadline_.elapsed()}))
      stop_ = Status::interrupted;
  }

  struct Outcome {
    bool gained = false;
    /// No labelling within the move is lower than this.
    double bound = -infinity;
  };

  /// `choices(label)` gives the two labels between which a variable with that label may choose. If
  /// either is not allowed for a variable, it keeps its label.
  template <class Choices>
  Outcome make_move(const Choices& choices) {
    Move move{result_.labelling, result_.labelling};
    for (int v = 0; v < data_.variables(); ++v) {
      const auto [first, second] = choices(result_.labelling[v]);
      if (data_.allows(v, first) && data_.allows(v, second))
        std::tie(move.first[v], move.second[v]) = std::pair(first, second);
    }
    MoveProblem binary = move_problem(data_, move, result_.labelling, ranges_.forbidden);
    Outcome outcome{false, result_.value};
    if (binary.variables.empty()) return outcome;

    const double present = align(binary.problem, binary.present);
    const Result answer = solve(binary.problem);
    result_.bounded_moves += binary.bounded ? 1 : 0;
    outcome.bound = binary.bounded ? -infinity : result_.value + answer.lower_bound - present;
    if (answer.value < present) {
      for (const Element e : answer.set)
        move.first[binary.variables[e]] = move.second[binary.variables[e]];
      outcome.gained = offer(std::move(move.first));
    }
    report();
    return outcome;
  }

  /// Makes moves 0 … count − 1 in turn, again and again, until all have been tried since the last
  /// one that lowered the energy. Returns whether any gained.
  template <class MakeMove>
  bool cycle(std::int64_t count, const MakeMove& make) {
    bool gained = false;
    for (std::int64_t move = 0, failures = 0; failures < count && !finished();
         move = (move + 1) % count) {
      const bool success = make(move);
      failures = success ? 0 : failures + 1;
      gained = gained || success;
    }
    return gained;
  }

  bool expand() {
    return cycle(labels_, [&](std::int64_t alpha) {
      return make_move([&](int label) { return std::pair(label, static_cast<int>(alpha)); }).gained;
    });
  }

  bool swap_pairs() {
    return cycle(std::int64_t{labels_} * labels_, [&](std::int64_t index) {
      const std::pair both(static_cast<int>(index / labels_), static_cast<int>(index % labels_));
      const auto choices = [&](int label) {
        return label == both.first || label == both.second ? both : std::pair(label, label);
      };
      return both.first < both.second && make_move(choices).gained;
    });
  }

  void descend() {
    if (options_.method == LabelMethod::swap) {
      swap_pairs();
      return;
    }
    expand();
    const bool also_swap = options_.method == LabelMethod::automatic && result_.bounded_moves > 0 &&
                           labels_ <= most_labels_to_swap;
    while (also_swap && swap_pairs() && expand()) {
    }
  }

  /// Does nothing if no exact method applies.
  void solve_exactly() {
    if (labels_ <= 2) {
      const double bound = make_move([](int) { return std::pair(0, 1); }).bound;
      result_.lower_bound = std::max(result_.lower_bound, bound);
      return;
    }
    if (is_convex(data_)) return step_down_convex();
    std::optional<Layers> layers = layer(data_, ranges_.forbidden);
    if (!layers) return;
    std::vector<Element> present;
    for (Element e = 0, level = 0; e < std::ssize(layers->variables); ++e, ++level) {
      if (e > 0 && layers->variables[e] != layers->variables[e - 1]) level = 0;
      if (level < result_.labelling[layers->variables[e]]) present.push_back(e);
    }
    align(layers->problem, present);
    const Result answer = solve(layers->problem);
    std::vector<int> labelling(data_.variables(), 0);
    for (const Element e : answer.set) ++labelling[layers->variables[e]];
    result_.lower_bound = std::max(result_.lower_bound, data_.energy(labelling, ranges_.forbidden) -
                                                            (answer.value - answer.lower_bound));
    offer(std::move(labelling));
  }

  /// Minimizes a convex energy by moving sets of variables up or down, with steps that halve down
  /// to 1. The last two moves also give a lower bound. With L labels, any labelling is reached by
  /// at most L − 1 unit moves up and as many down, and by convexity none of those gains more than
  /// the best such move from here.
  void step_down_convex() {
    std::array<double, 2> possible_gains{};
    for (int step = static_cast<int>(std::bit_floor(static_cast<unsigned>(labels_ - 1)));
         step > 0 && !finished(); step /= 2) {
      cycle(2, [&](std::int64_t down) {
        const Outcome outcome = make_move(
            [&](int label) { return std::pair(label, label + (down == 0 ? step : -step)); });
        possible_gains.at(down) = std::max(0.0, result_.value - outcome.bound);
        return outcome.gained;
      });
    }
    if (finished()) return;
    result_.lower_bound =
        std::max(result_.lower_bound,
                 result_.value - (labels_ - 1) * (possible_gains[0] + possible_gains[1]));
  }

  const LabelData& data_;
  const LabelOptions& options_;
  convex::Deadline deadline_;
  TermRanges ranges_;
  int labels_;
  /// Until the end, its value has `ranges_.forbidden` in place of +∞.
  LabelResult result_;
  std::optional<Status> stop_;
};

}  // namespace

LabelResult minimize(const LabelProblem& problem, const LabelOptions& options) {
  check_options(options.solver);
  if (options.solver.certificate) throw std::invalid_argument("a labelling has no certificate");
  return MoveSearch(LabelData::of(problem), options).run();
}

}  // namespace dsfm
