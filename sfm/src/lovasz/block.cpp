#include "lovasz/block.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/sum.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// The rounds without progress after which a block gives up. It is more than one, because a step
/// that rounding has spoilt is often corrected by the next.
constexpr int most_idle_rounds = 3;

Corral empty_corral(std::span<const Element> elements, const Model& model,
                    const TermGroups& groups) {
  std::vector<double> offset;
  std::vector<std::vector<int>> coordinates(groups.size());
  for (int i = 0; i < std::ssize(elements); ++i) {
    offset.push_back(model.modular[elements[i]]);
    for (int group = 0; group < groups.size(); ++group) {
      if (groups.touches(group, elements[i])) coordinates[group].push_back(i);
    }
  }
  return {std::move(offset), std::move(coordinates)};
}

}  // namespace

Block::Block(std::vector<Element> elements, int age, const Model& model, const TermGroups& groups,
             const Run& run)
    : model_(&model),
      groups_(&groups),
      run_(&run),
      elements_(std::move(elements)),
      order_(all_positions(elements_.size())),
      corral_(empty_corral(elements_, model, groups)),
      best_(elements_.size(), 0),
      age_(age) {}

void Block::append_order(std::vector<Element>& chain) const {
  for (const int i : order_) chain.push_back(elements_[i]);
}

void Block::mark_best(Membership& set) const {
  for (std::size_t i = 0; i < size(); ++i) set[elements_[i]] = best_[i];
}

std::vector<Corral::Vertex> Block::read_vertices() const {
  const auto order = std::make_shared<std::vector<Element>>();
  append_order(*order);
  std::vector<Vertex> vertices;
  for (int group = 0; group < groups_->size(); ++group) {
    Vertex& vertex = vertices.emplace_back(Vertex{group, {}, order});
    vertex.entries.reserve(corral_.coordinates(group).size());
    for (const int i : corral_.coordinates(group))
      vertex.entries.push_back(groups_->marginals(group)[elements_[i]]);
  }
  return vertices;
}

std::vector<Element> Block::filtered(std::span<const Element> order, const Membership& kept) const {
  Membership is_kept(model_->elements(), 0);
  for (std::size_t i = 0; i < size(); ++i) is_kept[elements_[i]] = kept[i];
  std::vector<Element> result;
  for (const Element v : order) {
    if (is_kept[v] != 0) result.push_back(v);
  }
  return result;
}

/// A greedy vertex lies in the base polytope: on no set may it sum to more than the set's value.
/// Checking every vertex against each new chain would cost more than the search itself, so only the
/// latest few are checked.
void Block::check_submodular(const Vertex& fresh, std::span<const Element> before) const {
  constexpr int vertices_to_check = 4;
  const double excusable = groups_->excusable_excess(fresh.polytope);
  if (std::isinf(excusable)) return;
  const auto coordinates = corral_.coordinates(fresh.polytope);
  std::vector<double> differences(model_->elements(), 0.0);
  const auto check = [&](const Vertex& vertex, const Vertex& of_sets, double sign) {
    double excess = 0;
    const auto exceeds = [&](Element v) { return (excess += sign * differences[v]) > excusable; };
    const auto last = std::ranges::find_if(*of_sets.order, exceeds);
    if (last == of_sets.order->end()) return;
    const auto after_before = [&](std::span<const Element> elements) {
      std::vector<Element> result = filtered(elements, Membership(size(), 1));
      result.insert(result.begin(), before.begin(), before.end());
      return result;
    };
    groups_->refute(fresh.polytope, after_before(*vertex.order), before.size(),
                    after_before({of_sets.order->begin(), last + 1}));
  };
  const auto vertices = corral_.vertices();
  int checked = 0;
  for (auto old = vertices.rbegin(); old != vertices.rend() && checked < vertices_to_check; ++old) {
    if (old->polytope != fresh.polytope) continue;
    ++checked;
    for (std::size_t j = 0; j < coordinates.size(); ++j)
      differences[elements_[coordinates[j]]] = old->entries[j] - fresh.entries[j];
    check(*old, fresh, 1);
    check(fresh, *old, -1);
  }
}

void Block::look_for_better_set(const std::vector<Vertex>& vertices) {
  // Sets that only rounding tells apart are tied.
  double magnitude = groups_->largest_value();
  for (const Element v : elements_) magnitude = std::max(magnitude, model_->magnitudes[v]);
  const double tie = run_->precision.granularity >= 1 ? 0 : tolerance::tie * magnitude;
  const double sign = run_->precision.tie_sign();

  bool found = false;
  convex::Sum sum;
  asked_ = order_;
  values_.assign(1, 0.0);
  for (std::size_t count = 1; count <= size(); ++count) {
    const Element v = elements_[order_[count - 1]];
    sum += model_->modular[v];
    for (int group = 0; group < groups_->size(); ++group) sum += groups_->marginals(group)[v];
    values_.push_back(sum.value());
    const bool preferred =
        sign * (static_cast<double>(count) - static_cast<double>(best_size_)) < 0;
    if (preferred ? sum.value() > best_value_ + tie : sum.value() >= best_value_ - tie) continue;
    best_value_ = sum.value();
    best_size_ = count;
    found = true;
  }
  rounds_with_best_ = found ? 0 : rounds_with_best_ + 1;
  if (!found) return;
  for (std::size_t place = 0; place < size(); ++place)
    best_[order_[place]] = place < best_size_ ? 1 : 0;
  best_vertices_ = best_size_ < size() ? vertices : std::vector<Vertex>();
}

/// The point's entry should be negative for an element inside the set, and positive for one
/// outside. Returns by how much it is, after allowing for rounding.
double Block::margin(int place, bool inside) const {
  return (inside ? -1 : 1) * corral_.point()[place] - corral_.rounding(place) -
         model_->rounding(elements_[place]);
}

void Block::read_point() {
  const auto point = corral_.point();
  // `above` is the best set's value minus the point's sum on it. That is zero for the empty set and
  // the full one, on which every vertex sums to exactly the value.
  convex::Sum above;
  if (!best_vertices_.empty()) above += best_value_;
  double wrong_signs = 0;
  double least_margin = infinity;
  for (int i = 0; i < std::ssize(point); ++i) {
    const bool inside = best_[i] != 0;
    if (inside && !best_vertices_.empty()) above += corral_.rounding(i) - point[i];
    wrong_signs += std::max(0.0, -margin(i, inside));
    if (inside == (run_->precision.tie_sign() > 0))
      least_margin = std::min(
          least_margin, margin(i, inside) - tolerance::tie * model_->magnitudes[elements_[i]]);
  }
  gap_ = std::max(0.0, above.value()) + wrong_signs;
  ties_settled_ = least_margin > gap_;
  std::ranges::stable_sort(order_, {}, [&](int i) { return point[i]; });
}

void Block::absorb(std::span<const Element> chain, std::size_t first) {
  std::vector<Vertex> vertices = read_vertices();
  for (const Vertex& vertex : vertices) check_submodular(vertex, chain.first(first));
  look_for_better_set(vertices);
  ++age_;
  rounds_without_progress_ =
      corral_.approach(std::move(vertices)) ? 0 : rounds_without_progress_ + 1;
  read_point();
}

bool Block::is_done(double allowed_gap) const {
  return (rounds_without_progress_ >= most_idle_rounds && best_vertices_.empty()) ||
         (run_->precision.rounded(gap_) <= allowed_gap &&
          (ties_settled_ || !run_->precision.is_exacting()));
}

bool Block::is_ready_to_split() const {
  // If the split is made at a set that proves not to be the best, part of the search starts again.
  // So the set must first stay the best for some rounds, and for more the longer it took to find.
  constexpr double least_wait = 3;
  constexpr double share_of_age = 0.3;
  if (best_vertices_.empty()) return false;
  return rounds_without_progress_ >= most_idle_rounds ||
         rounds_with_best_ >= least_wait + share_of_age * (age_ - rounds_with_best_);
}

double Block::sum_on_best(const Vertex& vertex) const {
  convex::Sum sum;
  const auto coordinates = corral_.coordinates(vertex.polytope);
  for (std::size_t j = 0; j < coordinates.size(); ++j)
    sum += best_[coordinates[j]] * vertex.entries[j];
  return sum.value();
}

Block Block::half(bool inside, std::span<const Vertex* const> tight) const {
  std::vector<Element> elements;
  for (std::size_t i = 0; i < size(); ++i) {
    if ((best_[i] != 0) == inside) elements.push_back(elements_[i]);
  }
  Block result(std::move(elements), age_, *model_, *groups_, *run_);
  std::vector<Vertex> vertices;
  for (const Vertex* const whole : tight) {
    Vertex& vertex =
        vertices.emplace_back(Vertex{whole->polytope, {}, whole->order, whole->weight});
    const auto coordinates = corral_.coordinates(whole->polytope);
    for (std::size_t j = 0; j < coordinates.size(); ++j) {
      if ((best_[coordinates[j]] != 0) == inside) vertex.entries.push_back(whole->entries[j]);
    }
  }
  if (inside) {
    std::ranges::fill(result.best_, 1);
    result.best_size_ = best_size_;
    result.best_value_ = best_value_;
  }
  result.corral_.approach(std::move(vertices));
  result.read_point();
  return result;
}

std::pair<Block, Block> Block::split() const {
  std::vector<const Vertex*> tight;
  for (const Vertex& of_best : best_vertices_) {
    const double value = sum_on_best(of_best);
    double rounding = 0;
    for (const int i : corral_.coordinates(of_best.polytope))
      rounding += best_[i] * corral_.rounding(i);
    for (const Vertex& vertex : corral_.vertices()) {
      if (vertex.polytope == of_best.polytope && value - sum_on_best(vertex) <= rounding / 4)
        tight.push_back(&vertex);
    }
    tight.push_back(&of_best);
  }
  return {half(true, tight), half(false, tight)};
}

/// If every entry of a set T is negative by more than F(T) − x(T), no subset of T is as good as T,
/// and so every minimizer holds it. In the same way, elements whose entries are positive enough are
/// in no minimizer.
std::optional<Block::Narrowing> Block::narrowing() const {
  // The undecided elements start afresh, which pays only if they are few.
  constexpr double most_undecided_share = 0.25;
  if (asked_.empty()) return std::nullopt;
  const auto decided_at_end = [&](bool inside) {
    std::size_t decided = 0;
    convex::Sum sum;
    double least_margin = infinity;
    for (std::size_t count = 1; count < size() && least_margin > 0; ++count) {
      const int i = asked_[inside ? count - 1 : size() - count];
      least_margin = std::min(
          least_margin, margin(i, inside) - tolerance::tie * model_->magnitudes[elements_[i]]);
      sum += margin(i, inside) + 2 * corral_.rounding(i);
      const double value = inside ? values_[count] : values_[size() - count] - values_.back();
      if (least_margin > std::max(0.0, value + sum.value())) decided = count;
    }
    return decided;
  };
  const std::size_t first = decided_at_end(true);
  const std::size_t end = size() - decided_at_end(false);
  if (static_cast<double>(end - first) > most_undecided_share * static_cast<double>(size()))
    return std::nullopt;
  const std::span<const int> asked = asked_;
  return Narrowing{stretch_of(asked.first(first)),
                   stretch_of(asked.subspan(first, end - first)).elements,
                   stretch_of(asked.subspan(end)), values_[first]};
}

Stretch Block::stretch(bool inside) const {
  std::vector<int> places;
  for (const int i : order_) {
    if ((best_[i] != 0) == inside) places.push_back(i);
  }
  return stretch_of(places);
}

Stretch Block::stretch_of(std::span<const int> places) const {
  Membership kept(size(), 0);
  Stretch result;
  for (const int i : places) {
    kept[i] = 1;
    result.elements.push_back(elements_[i]);
  }
  result.orders.resize(groups_->size());
  for (int group = 0; group < groups_->size(); ++group) {
    if (!groups_->is_traced(group)) continue;
    for (const Vertex& vertex : corral_.vertices()) {
      if (vertex.polytope == group && vertex.weight > 0)
        result.orders[group].push_back({vertex.weight, filtered(*vertex.order, kept)});
    }
    if (result.orders[group].empty()) result.orders[group].push_back({1, result.elements});
  }
  return result;
}

}  // namespace dsfm
