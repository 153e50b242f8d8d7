// What the stages of one call to `minimize` share. A stage that needs only one part takes that
// part.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "run/limits.hpp"
#include "run/precision.hpp"
#include "run/proof_notes.hpp"
#include "run/set_journal.hpp"
#include "run/solution.hpp"

namespace dsfm {

/// As Result has them.
struct Statistics {
  std::atomic<std::int64_t> evaluations = 0;
  std::vector<std::int64_t> calls;
  std::atomic<std::int64_t> from_journal = 0;
  Routing routing;
};

struct Run {
  explicit Run(const Options& given) : options(given), limits(given), precision(given) {}

  [[nodiscard]] bool allows_flow() const {
    return options.engine != Engine::oracle && options.engine != Engine::reference;
  }
  /// Whether a grid goes straight to its stencils.
  [[nodiscard]] bool may_cut_grids() const {
    return allows_flow() && !options.black_box && options.engine != Engine::descent;
  }
  [[nodiscard]] bool takes_by_flow(const Model& model) const {
    return allows_flow() && !model.has(FlowKind::none);
  }

  [[nodiscard]] bool affords(std::int64_t evaluations) const {
    return evaluations <= options.max_evaluations - statistics.evaluations;
  }
  /// Of the model's black boxes.
  [[nodiscard]] bool affords_marginals(const Model& model) const;

  /// Calls the progress callback, and returns whether to go on.
  [[nodiscard]] bool report(double value, double gap) const {
    return !options.progress ||
           options.progress({value, value - gap - precision.outside_gap - waiting_gap,
                             statistics.evaluations, limits.deadline.elapsed()});
  }

  const Options& options;
  Limits limits;
  Precision precision;
  Statistics statistics;
  /// The gap of the parts that wait for their search, which progress must count.
  double waiting_gap = 0;
  /// Kept only if a certificate is wanted.
  std::unique_ptr<ProofNotes> notes;
  /// Kept only if the options name one, and the problem has functions of the user's.
  std::unique_ptr<SetJournal> journal;
};

/// While this lasts, the run may solve another problem, or the same one again. The routing, the
/// notes and the precision then go back to those of the first search.
class SideSolve {
 public:
  explicit SideSolve(Run& run)
      : run_(run),
        precision_(run.precision),
        routing_(run.statistics.routing),
        notes_(std::move(run.notes)) {}
  SideSolve(const SideSolve&) = delete;
  SideSolve& operator=(const SideSolve&) = delete;
  ~SideSolve() {
    run_.precision = precision_;
    run_.statistics.routing = routing_;
    run_.notes = std::move(notes_);
  }

 private:
  Run& run_;
  Precision precision_;
  Routing routing_;
  std::unique_ptr<ProofNotes> notes_;
};

/// Throws std::invalid_argument, naming the option.
void check_options(const Options& options);

/// `value` is the solution's, under the problem's own terms.
[[nodiscard]] Result make_result(const Solution& solution, double value, const Run& run);

}  // namespace dsfm
