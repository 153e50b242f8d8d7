#include "prepare/instance.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "black_boxes/black_boxes.hpp"
#include "families/callables.hpp"
#include "families/pairs.hpp"
#include "model/stencil.hpp"
#include "prepare/propagation.hpp"

namespace dsfm {
namespace {

[[noreturn]] void refuse_flow(const Family& family) {
  std::size_t term = 0;
  while (family.view(term).kind == TermView::Kind::table &&
         family.support(term).size() <= largest_flow_table)
    ++term;
  const TermView view = family.view(term);
  const std::string what =
      view.kind == TermView::Kind::black_box ? "a black box"
      : view.kind == TermView::Kind::logdet
          ? "a logdet term"
          : fmt::format("a table on more than {} elements", largest_flow_table);
  throw TermError(view.id.value(), "the flow engine cannot take " + what);
}

}  // namespace

Instance::Instance(const Problem& given, Run& run)
    : problem_(ProblemData::of(given)),
      evaluator_(given, run),
      states_(given.elements(), State::free) {
  const ProblemData& problem = problem_;
  prepared_.families = original_.families = problem.model.families;
  for (const Element v : problem.included) force(states_, v, State::in);
  for (const Element v : problem.excluded) force(states_, v, State::out);
  repairs_ = lower_tables(prepared_, states_, run.options.minimizer);
  std::erase_if(prepared_.families, [](const auto& family) { return family->size() == 0; });
  for (const auto& family : prepared_.families) {
    if (run.options.engine == Engine::flow && flow_kind(*family) == FlowKind::none)
      refuse_flow(*family);
  }
  hide_black_boxes(run.options);
  std::vector<int> no_order;
  for (const auto& family : original_.families) {
    for (std::size_t term = 0; run.notes && term < family->size(); ++term) {
      if (const auto id = family->trace(term, no_order)) traceable_[*id] = {family.get(), term};
    }
  }
  charge_declared_errors();
  run.precision.outside_gap = repairs_.total;
  measure_granularity(run);
}

/// A marginal is off by twice the error, and each step that decides an element compares two values
/// besides.
void Instance::charge_declared_errors() {
  const auto* const callables = problem_.model.find<Callables>();
  for (std::size_t term = 0; callables != nullptr && term < callables->size(); ++term) {
    const double error = callables->options(term).error;
    if (error == 0) continue;
    has_declared_errors_ = true;
    repairs_.by_element.resize(states_.size(), 0.0);
    repairs_.total += 4 * error * static_cast<double>(callables->support(term).size() + 1);
    for (const Element v : callables->support(term)) repairs_.by_element[v] += 6 * error;
  }
}

void Instance::measure_granularity(Run& run) const {
  const Model& model = problem_.model;
  const auto* const callables = model.find<Callables>();
  run.precision.least_difference = run.precision.granularity = 0;
  // A certificate is not rounded up, so black boxes must close their own gap for it.
  if (repairs_.total > 0 || (callables != nullptr && run.options.certificate)) return;
  run.precision.least_difference = run.precision.granularity = model.granularity().value();
  if (callables == nullptr ||
      model.families.size() > (model.find<Implications>() != nullptr ? 2 : 1))
    return;
  const double unit = callables->common_granularity();
  const auto fits = [&](double weight) { return is_multiple(weight, unit); };
  if (unit > run.precision.granularity && std::ranges::all_of(model.modular, fits))
    run.precision.least_difference = unit;
}

void Instance::hide_black_boxes(const Options& options) {
  for (std::shared_ptr<Family>& family : prepared_.families) {
    const bool may_hide = !Model::is<Implications>(*family) && !family->is_black_box();
    if (!Model::is<Callables>(*family) && !(options.black_box && may_hide)) continue;
    const std::shared_ptr<Family> hidden = family;
    family = make_black_boxes(hidden, evaluator_);
    std::ranges::replace(original_.families, hidden, family);
  }
}

Model Instance::model() const {
  Model model = problem_.model;
  model.absorb_residues();
  // On the original tables, since their sums may have cancelled.
  model.measure_magnitudes();
  model.families = prepared_.families;
  return model;
}

Model Instance::unmeasured_model() const {
  Model model = original_model();
  model.absorb_residues();
  model.families = prepared_.families;
  for (std::size_t v = 0; v < prepared_.magnitudes.size(); ++v)
    model.magnitudes[v] += prepared_.magnitudes[v];
  return model;
}

Model Instance::original_model() const {
  Model model = problem_.model;
  model.magnitudes.resize(model.modular.size(), 0.0);
  model.families = original_.families;
  return model;
}

double Instance::largest_marginal() const {
  double largest = largest_magnitude(problem_.model.modular);
  std::vector<double> at_none;
  std::vector<double> at_all;
  for (const auto& family : original_.families) {
    for (const auto& stencil : family->stencils()) largest = std::max(largest, stencil->largest);
    if (!family->stencils().empty() || Model::is<Implications>(*family)) continue;
    for (std::size_t term = 0; term < family->size() && largest < 1 && !family->is_black_box();
         ++term) {
      const std::vector<int> positions = all_positions(family->support(term).size());
      at_none.resize(positions.size());
      at_all.resize(positions.size());
      family->marginals(term, {positions}, at_none, at_all);
      largest = std::max({largest, largest_magnitude(at_none), largest_magnitude(at_all)});
    }
  }
  return largest;
}

void Instance::values_along(std::span<const ChainRequest> batch) const {
  std::map<const BlackBox*, std::vector<ChainRequest>> by_family;
  for (const auto& [id, chain, values, may_recur] : batch) {
    const auto [family, term] = traceable_.at(id);
    if (family->is_black_box()) {
      by_family[family->black_box()].push_back({term, chain, values});
    } else {
      family->values_along(term, chain, values);
    }
  }
  for (const auto& [boxes, requests] : by_family)
    boxes->ask(requests, BlackBox::Patience::until_answered);
}

convex::Sum Instance::total(const Membership& set) const { return problem_.total(original_, set); }

Problem Instance::as_problem() const {
  Problem copy(0);
  ProblemData& data = ProblemData::of(copy) = problem_;
  data.model.families = original_.families;
  return copy;
}

}  // namespace dsfm
