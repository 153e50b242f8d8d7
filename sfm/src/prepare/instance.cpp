#include "prepare/instance.hpp"

#include <algorithm>

#include "families/callables.hpp"
#include "families/pairs.hpp"
#include "prepare/propagation.hpp"
#include "prepare/table_lowering.hpp"
#include "support/sum.hpp"

namespace dsfm {

Instance::Instance(const ProblemData& problem, Run& run)
    : model_(problem.model),
      states_(model_.elements(), State::free),
      constant_(problem.constant),
      originals_(model_.families) {
  for (const Element v : problem.included) force(states_, v, State::in);
  for (const Element v : problem.excluded) force(states_, v, State::out);
  run.slack = lower_tables(model_, states_);

  std::size_t positions = 1;
  for (std::shared_ptr<Family>& family : model_.families) {
    const bool hide = Model::is<Callables>(*family) ||
                      (run.options.black_box && !Model::is<Implications>(*family));
    if (!hide || family->size() == 0) continue;
    for (std::size_t t = 0; t < family->size(); ++t) positions += family->support(t).size();
    const std::shared_ptr<Family> hidden = family;
    family = make_black_boxes(hidden, run.ledger);
    std::ranges::replace(originals_, hidden, family);
  }
  run.ledger.bytes_per_position =
      static_cast<double>(run.options.memory_budget) / static_cast<double>(positions);
  // On the original tables, since their sums may have cancelled.
  std::swap(model_.families, originals_);
  model_.measure_magnitudes();
  std::swap(model_.families, originals_);
  if (run.slack == 0 && !model_.has_opaque_terms()) {
    run.granularity = problem.model.granularity().value();
  }
}

double Instance::value(const Membership& set) const {
  convex::Sum sum = model_.modular_value(set);
  sum += constant_;
  for (const auto& family : originals_) sum += family->total(set);
  return sum.value();
}

}  // namespace dsfm
