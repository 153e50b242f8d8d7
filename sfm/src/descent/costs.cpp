// The constants were fitted to the benchmark's large sums, and to its public hypergraphs and
// pictures.
#include "descent/costs.hpp"

#include <algorithm>
#include <cmath>

#include "model/black_box.hpp"

namespace dsfm {
namespace {

constexpr double seconds_of_a_visit = 2e-9;
/// Descent needs tens of chains of a term that is wider than this.
constexpr double wide_for_descent = 128;

template <class Counts>
double pins_where(const Model& model, const Counts& counts) {
  std::size_t pins = 0;
  for (const auto& family : model.families) pins += counts(*family) ? family->pins() : 0;
  return static_cast<double>(pins);
}

double pins_of(const Model& model, FlowKind kind) {
  return pins_where(model, [&](const Family& family) { return flow_kind(family) == kind; });
}

/// The terms with no flow form.
struct Unstructured {
  explicit Unstructured(const Model& model) {
    for (const auto& family : model.families) {
      for (std::size_t term = 0; flow_kind(*family) == FlowKind::none && term < family->size();
           ++term) {
        const auto width = static_cast<double>(family->support(term).size());
        ++terms;
        pins += width;
        widest = std::max(widest, width);
        if (width <= wide_for_descent) continue;
        wide_pins += width;
        if (family->is_black_box() && family->black_box()->has_chain_function(term))
          wide_chain_pins += width;
      }
    }
  }

  double terms = 0;
  double pins = 0;
  double widest = 0;
  double wide_pins = 0;
  double wide_chain_pins = 0;
};

/// If only a few elements have weights, flow must travel far, and descent is slow.
bool has_only_seeds(const Model& model) {
  return 2 * std::ranges::count(model.modular, 0.0) > model.elements();
}

bool pays_over_flow(const Model& model) {
  constexpr double least_lazy_pins = 5000;
  constexpr double least_lazy_share = 0.1;
  const double lazy = pins_of(model, FlowKind::lazy);
  return lazy >= std::max(least_lazy_pins, least_lazy_share * pins_of(model, FlowKind::exact)) &&
         !has_only_seeds(model);
}

bool pays_over_oracle_engine(const Model& model, double call_seconds) {
  // On less, the oracle engine is quick too, and its counts are surer.
  constexpr int least_elements = 2000;
  constexpr double least_pins = 20'000;
  // The most by which descent was seen to exceed its evaluations, for each pin.
  constexpr double more_evaluations = 10;
  const Unstructured terms(model);
  const double others = pins_where(model, [](const Family&) { return true; }) - terms.pins;
  // The barrier carries flow across a graph in a few rounds, as long as its factors are affordable.
  constexpr double most_pins_for_factors = 1e6;
  if (has_only_seeds(model) && others > terms.pins && others <= most_pins_for_factors) return false;
  // Wolfe's method is made for a few wide terms, or for wide ones that hardly meet.
  const bool is_for_wolfe = 2 * terms.wide_pins > terms.pins && others <= terms.pins &&
                            (terms.terms <= 32 || terms.pins <= 1.5 * model.elements());
  const double called =
      pins_where(model, [](const Family& family) { return family.is_black_box(); });
  // However few the calls are beside the other terms, a dear one outweighs the oracle engine's
  // work.
  const double seconds_a_pin = seconds_of_a_visit * FinishingWork(model)(1) / (terms.pins + others);
  return (model.elements() >= least_elements || terms.pins >= least_pins) && !is_for_wolfe &&
         (called == 0 || more_evaluations * call_seconds <= seconds_a_pin);
}

}  // namespace

bool descent_pays(const Model& model, const Run& run) {
  if (run.options.engine != Engine::automatic) return run.options.engine == Engine::descent;
  if (model.has(FlowKind::none)) return pays_over_oracle_engine(model, run.options.call_seconds);
  return model.has(FlowKind::lazy) && pays_over_flow(model);
}

/// Marginals cost a black box two evaluations a pin, which is half of what descent needs of a
/// narrow one. A chain function cannot compute them at all.
bool presolve_pays_before_descent(const Model& model) {
  const Unstructured terms(model);
  const double called =
      pins_where(model, [](const Family& family) { return family.is_black_box(); });
  const bool are_few = 20 * called <= pins_where(model, [](const Family&) { return true; });
  return terms.wide_chain_pins == 0 && (are_few || 2 * terms.wide_pins > called);
}

double undecided_to_start_again(const Model& model) {
  // All the new starts then have at most three times the elements of the first.
  constexpr double share_left = 0.75;
  const double widest = Unstructured(model).widest;
  return widest >= std::max(least_large_piece, model.elements() / 4) ? share_left * model.elements()
                                                                     : -1;
}

FinishingWork::FinishingWork(const Model& model)
    : without_form_(pins_of(model, FlowKind::none)),
      lazy_(pins_of(model, FlowKind::lazy)),
      exact_(pins_of(model, FlowKind::exact)) {}

double FinishingWork::operator()(double share) const {
  if (without_form_ == 0) return share * (2000 * lazy_ + 200 * exact_);
  // The oracle engine's factorizations grow faster than the pins.
  const double pins = share * (without_form_ + lazy_ + exact_);
  return 150 * pins * std::sqrt(pins + 1e4);
}

}  // namespace dsfm
