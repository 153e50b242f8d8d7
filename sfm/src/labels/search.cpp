// Chooses the methods for a LabelProblem, and decides how long each goes on. Every limit is a count
// of operations, so the answer does not depend on the clock.
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "labels/annealing.hpp"
#include "labels/exact_tables.hpp"
#include "labels/message_passing.hpp"
#include "labels/move_search.hpp"
#include "labels/undecided.hpp"
#include "run/run.hpp"
#include "support/numbers.hpp"

namespace dsfm {
namespace {

/// The limits at an effort of 1. Each is about a second's work, or less.
constexpr double elimination_work = 1 << 25;
constexpr double annealing_work = 2e9;
/// Passes go on for this much work, unless the bound has all but stopped rising.
constexpr double cheap_passing_work = 3e8;
/// After that, they go on while a pass raises the bound by this share of its rise so far.
constexpr double least_share_of_a_pass = 1.5e-5;
/// And while the gap is at least this share of that rise.
constexpr double least_share_left = 1e-3;
/// Passes are judged, and rounded, in groups of this many.
constexpr int passes_in_a_group = 4;
constexpr double most_label_passes = 2000;
/// There is a swap for every two labels, so with more than this they are made only on request.
constexpr int most_labels_to_swap = 32;
/// The messages and their record take 6 bytes for each label of each pin. With more than this many
/// times the memory budget, there are only moves.
constexpr double budgets_for_messages = 8;

class LabelSearch {
 public:
  LabelSearch(const LabelData& data, const LabelOptions& options)
      : run_(data, options), moves_(run_), effort_(options.effort) {}

  LabelResult solve() && {
    search_and_clip();
    std::optional<LabelCertificate> certificate;
    if (run_.options.solver.certificate) certificate = certify();
    if (run_.options.method == LabelMethod::automatic) cancel_large_costs();
    LabelResult result = std::move(run_).finish();
    if (certificate && std::isfinite(result.value)) {
      certificate->labelling = result.labelling;
      certificate->value = result.value;
      certificate->lower_bound = std::min(certificate->lower_bound, result.value);
      result.certificate = std::move(certificate);
    }
    return result;
  }

  /// Where rounding would decide the labels, the search decides them all if it finds a minimizer.
  /// Otherwise it has found a labelling to clip the problem by.
  RoofDual roof_dual() && {
    MoveSearch::Roof roof = whole_roof();
    bool decides = is_sharp(roof);
    if (!decides) search_and_clip();
    if (!decides && !run_.is_over()) {
      if (run_.is_restated()) roof = whole_roof();
      decides = is_sharp(roof);
    }
    if (!decides) cancel_large_costs();
    const LabelResult result = std::move(run_).finish();
    if (decides) return {Status::optimal, result.lower_bound, std::move(roof.labelling)};
    if (result.status == Status::optimal)
      return {Status::optimal, result.lower_bound, result.labelling};
    return {result.status == Status::local_optimum ? Status::stalled : result.status,
            result.lower_bound, std::vector(result.labelling.size(), RoofDual::undecided)};
  }

 private:
  enum class Purpose { search, certificate };

  MoveSearch::Roof whole_roof() {
    auto roof = moves_->roof_dual(moves_->move_of([](int /*v*/) { return std::pair(0, 1); }));
    run_.raise(roof.bound);
    run_.offer(moves_->completed(roof));
    return roof;
  }

  /// Whether its errors are small beside the minimum, wherever that lies.
  [[nodiscard]] bool is_sharp(const MoveSearch::Roof& roof) const {
    const double least_size = std::max({0.0, run_.result.lower_bound, -run_.result.value});
    return roof.status == Status::optimal && !run_.wants_clipping() &&
           roof.gap + run_.charge(roof.bound) <=
               std::max(run_.allowed_gap(least_size), run_.ranges.granularity / 4);
  }

  /// `change` gives the run another problem.
  template <class Change>
  void start_afresh(const Change& change) {
    dual_.reset();
    messages_.clear();
    graph_.reset();
    terms_.reset();
    moves_.reset();
    change();
    moves_.emplace(run_);
  }

  void search_and_clip() {
    const LabelMethod method = run_.options.method;
    do {
      if (run_.wants_clipping()) start_afresh([&] { run_.clip(); });
      if (method == LabelMethod::expansion) moves_->expand();
      if (method == LabelMethod::swap) moves_->swap_pairs();
      if (method == LabelMethod::automatic) search();
    } while (run_.wants_clipping() && !run_.is_cut_short());
  }

  /// Messages bring the large costs of different terms together, where exact sums cancel them. Each
  /// round gains at most the digits of a float.
  void cancel_large_costs() {
    if (run_.is_over() || !run_.large_costs_cancel()) return;
    std::optional<ExactTables> tables = ExactTables::of(run_.given);
    constexpr double least_gain_of_a_round = 2;
    for (double slack = infinity; tables && !run_.is_proved() && !run_.is_cut_short();) {
      Restated restated = tables->restate(run_.result.labelling);
      if (least_gain_of_a_round * restated.slack >= std::exchange(slack, restated.slack)) break;
      start_afresh([&] { run_.restate(std::move(restated)); });
      seek_proof();
      if (dual_) tables->move_costs(messages_, graph_->unit);
    }
    improve_labelling();
  }

  /// With no labelling yet.
  LabelCertificate certify() {
    if (!graph_) pass_messages(Purpose::certificate);
    if (messages_.empty()) messages_.assign(terms().message_entries(), 0);
    const double unit = graph_ ? graph_->unit : 1;
    // What clipping has forbidden counts for the checker.
    const RoughBound bound = run_.is_restated()
                                 ? Dual(LabelTerms(levelled(run_.given)), messages_, unit).bound()
                                 : Dual(terms(), messages_, unit).bound();
    return {.labelling = {},
            .lower_bound = run_.certified(bound),
            .messages = {messages_.begin(), messages_.end()},
            .unit = unit};
  }

  /// It works on the given problem, so one try is enough.
  void eliminate_exactly() {
    if (std::exchange(has_tried_exactly_, true)) return;
    const std::optional<ExactTables> tables = ExactTables::of(run_.given);
    auto best =
        tables ? tables->minimizer(effort_ * elimination_work, run_.deadline) : std::nullopt;
    if (best) run_.settle(std::move(*best));
  }

  void search() {
    seek_proof();
    if (!run_.large_costs_cancel()) improve_labelling();
  }

  void seek_proof() {
    moves_->solve_exactly();
    if (run_.is_over()) return;
    // A larger model has no component that message passing would not solve sooner.
    if (static_cast<double>(terms().message_entries()) < effort_ * elimination_work / 8)
      solve_narrow_components(Dual(terms(), {}, 1), effort_ * elimination_work, run_);
    if (!run_.is_over() && run_.is_blurred()) eliminate_exactly();
    if (run_.is_over()) return;
    pass_messages(Purpose::search);
  }

  void improve_labelling() {
    for (const auto improve : {&LabelSearch::make_moves, &LabelSearch::search_locally}) {
      if (run_.is_over()) return;
      const double before = run_.result.value;
      (this->*improve)();
      if (dual_ && run_.result.value < before)
        solve_undecided_part(*dual_, effort_ * elimination_work, run_);
    }
  }

  void make_moves() {
    if (!dual_) {
      moves_->expand();
      while (run_.result.bounded_moves > 0 && run_.data().most_labels() <= most_labels_to_swap &&
             moves_->swap_pairs() && moves_->expand()) {
      }
      return;
    }
    constexpr double least_share_of_a_round = 0.25;
    // From a rounded labelling, a round of moves gains little after one that closed little of the
    // gap.
    for (double gap = infinity;
         !run_.is_over() && gap - gap_now() > least_share_of_a_round / effort_ * gap_now();) {
      gap = gap_now();
      moves_->expand(1);
    }
  }

  void search_locally() {
    if (graph_) anneal(*graph_, effort_ * annealing_work, run_, *moves_);
  }

  [[nodiscard]] double gap_now() const { return run_.result.value - run_.result.lower_bound; }

  /// Whether a move, or a look at every term, takes only a moment.
  [[nodiscard]] bool is_small() const {
    return terms_->size() + run_.data().labels.size() < 20'000;
  }

  const LabelTerms& terms() { return terms_ ? *terms_ : terms_.emplace(run_.data()); }

  bool messages_fit() {
    double entries = static_cast<double>(terms().message_entries());
    for (const int labels : run_.data().labels) entries += labels;
    return 6 * entries <=
           budgets_for_messages * static_cast<double>(run_.options.solver.memory_budget);
  }

  /// The bound is worked out in doubles only now and then, since that costs several passes.
  void pass_messages(Purpose purpose) {
    if (run_.is_stopped() || !messages_fit()) return;
    MessagePassing passing(graph_.emplace(terms()), run_.options.solver.threads);
    std::vector<int> labelling(run_.data().variables());
    const auto sweep = [&](bool rounds, float* record) {
      rounds = rounds && purpose == Purpose::search;
      const double estimate =
          passing.sweep({rounds ? labelling.data() : nullptr, record}, run_.deadline);
      if (rounds && !run_.is_stopped()) moves_->fuse(labelling);
      return estimate;
    };
    passes_ = 0;
    const auto count_pass = [&] {
      ++passes_;
      ++run_.result.passes;
    };
    double rise = 0;
    for (std::int64_t groups = 0, next_check = passes_in_a_group; !run_.is_stopped(); ++groups) {
      double now = 0;
      for (int i = 1; i <= passes_in_a_group; ++i, count_pass()) {
        const bool is_last = i == passes_in_a_group;
        const bool rounds_forward = groups % 2 == 0;
        sweep(is_last && (rounds_forward || is_small()), nullptr);
        now = sweep(is_last && (!rounds_forward || is_small()), nullptr);
      }
      const double gain = (now - std::exchange(rise, now)) / passes_in_a_group;
      const bool is_last = !passes_pay(gain, rise);
      if (is_last || passes_ >= next_check) {
        next_check = (is_small() ? 2 : 5) * passes_;
        dual_.reset();
        messages_.resize(terms().message_entries());
        sweep(false, messages_.data());
        if (!check_bound(purpose, is_last)) return;
        sweep(false, nullptr);
        count_pass();
      }
      run_.report();
    }
  }

  /// `gain` is that of one pass, and `rise` that of all.
  [[nodiscard]] bool passes_pay(double gain, double rise) const {
    const auto passes = static_cast<double>(passes_);
    const double gap = run_.result.value - run_.ranges.least.value - rise;
    // At a slower rate, the gap would not close in 5,000 passes.
    constexpr double least_share_of_the_gap = 2e-4;
    if (gap <= std::max(run_.allowed_gap(), run_.ranges.granularity) / 2 ||
        passes >= effort_ * most_label_passes || gain * effort_ < least_share_of_the_gap * gap)
      return false;
    if (passes * graph_->work < effort_ * cheap_passing_work) return true;
    return gain * effort_ * effort_ >= least_share_of_a_pass * rise &&
           gap * effort_ * effort_ >= least_share_left * rise;
  }

  /// Returns whether to go on.
  bool check_bound(Purpose purpose, bool is_last) {
    if (run_.is_stopped()) return false;
    run_.raise(dual_.emplace(terms(), messages_, graph_->unit).bound());
    if (purpose == Purpose::certificate) return !is_last;
    // On the way, it may take about as long as the passes have.
    const double work =
        std::min(effort_ * elimination_work, static_cast<double>(passes_) * graph_->work / 8);
    if (is_last || is_small())
      solve_undecided_part(*dual_, is_last ? effort_ * elimination_work : work, run_);
    return !is_last && (!run_.is_over() || run_.options.solver.certificate);
  }

  LabelRun run_;
  std::optional<MoveSearch> moves_;
  double effort_;
  /// Of the present messages.
  std::int64_t passes_ = 0;
  bool has_tried_exactly_ = false;
  std::optional<LabelTerms> terms_;
  std::optional<FactorGraph> graph_;
  /// Those that the dual refers to.
  BigVector<float> messages_;
  std::optional<Dual> dual_;
};

}  // namespace

LabelResult minimize(const LabelProblem& problem, const LabelOptions& options) {
  check_options(options.solver);
  if (!(options.effort > 0 && std::isfinite(options.effort)))
    throw std::invalid_argument("the effort must be a positive number");
  return LabelSearch(LabelData::of(problem), options).solve();
}

RoofDual roof_dual(const LabelProblem& problem, const Options& options) {
  check_options(options);
  const LabelData& data = LabelData::of(problem);
  if (data.most_labels() > 2)
    throw std::invalid_argument("roof duality needs variables with two labels at most");
  const LabelOptions own{.solver = options};
  return LabelSearch(data, own).roof_dual();
}

}  // namespace dsfm
