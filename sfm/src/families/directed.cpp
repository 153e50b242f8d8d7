// Directed hyperedges, which are cut when a tail is in the set and a head is not.
#include <algorithm>
#include <iterator>

#include "families/counts.hpp"
#include "model/contraction.hpp"
#include "model/problem_data.hpp"

namespace dsfm {
namespace {

class DirectedHyperedges final : public Family, public FlowForm {
 public:
  static constexpr FamilyKind tag{"directed hyperedges"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  /// The first `tails` pins are tails, and the last `heads` are heads. A pin may be both.
  struct Term {
    double weight;
    int tails;
    int heads;
  };

  void add(std::span<const Element> pins, Term term) {
    pins_.add(pins);
    terms_.push_back(term);
  }

  [[nodiscard]] std::size_t size() const override { return terms_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const override {
    return pins_[term];
  }

  [[nodiscard]] double value(std::size_t term, const Cursor& set) const override {
    double result = 0;
    values_along(term, {set.members(), set.members().size()}, {&result, 1});
    return result;
  }

  void values_along(std::size_t term, Chain chain, std::span<double> values) const override {
    const auto [weight, tails, heads] = terms_[term];
    bool has_tail = false;
    int heads_out = heads;
    for (std::size_t j = 0; j <= chain.order.size(); ++j) {
      if (j >= chain.first) values[j - chain.first] = has_tail && heads_out > 0 ? weight : 0;
      if (j == chain.order.size()) break;
      has_tail = has_tail || chain.order[j] < tails;
      heads_out -= chain.order[j] >= std::ssize(pins_[term]) - heads ? 1 : 0;
    }
  }

  void add_marginals(Marginals& sums) const override {
    for (std::size_t term = 0; term < size(); ++term) {
      const auto [weight, tails, heads] = terms_[term];
      // A pin that is the only head cannot cut the edge by entering, nor the only tail by leaving.
      const auto pins = pins_[term];
      for (const Element tail : pins.first(tails))
        sums.largest[tail] += heads == 1 && tail == pins.back() ? 0 : weight;
      for (const Element head : pins.last(heads))
        sums.smallest[head] -= tails == 1 && head == pins.front() ? 0 : weight;
    }
  }

  void add_magnitudes(std::span<double> sums) const override {
    for (std::size_t term = 0; term < size(); ++term) {
      for (const Element pin : pins_[term]) sums[pin] += terms_[term].weight;
    }
  }

  void contract(Contraction& contraction) const override {
    for (std::size_t term = 0; term < size(); ++term) contract_term(term, contraction);
  }

  void measure(Granularity& granularity) const override {
    for (const Term& term : terms_) granularity.see(term.weight);
  }

  [[nodiscard]] double surplus(const Membership& set) const override { return total(set).value(); }

  void add_capped(double ceiling, Model& model) const override {
    auto& target = model.family<DirectedHyperedges>();
    for (std::size_t term = 0; term < size(); ++term) {
      const auto [weight, tails, heads] = terms_[term];
      target.add(pins_[term], {std::min(weight, ceiling), tails, heads});
    }
  }

  [[nodiscard]] const FlowForm* flow_form() const override { return this; }

  void add_to(Gadgets& gadgets) const override {
    for (std::size_t term = 0; term < size(); ++term) {
      const auto [weight, tails, heads] = terms_[term];
      // A side with one pin needs no node of its own.
      const auto pins = pins_[term];
      const NodeId entry = tails == 1 ? pins.front() : gadgets.add_node();
      const NodeId exit = heads == 1 ? pins.back() : gadgets.add_node();
      if (tails > 1) gadgets.add_star({entry, pins.first(tails), {}, weight, 0, 1});
      gadgets.add_link(entry, exit, weight, 0);
      if (heads > 1) gadgets.add_star({exit, pins.last(heads), {}, 0, weight, 1});
    }
  }

  [[nodiscard]] TermView view(std::size_t term) const override {
    const auto [weight, tails, heads] = terms_[term];
    return {.kind = TermView::Kind::directed_hyperedge,
            .elements = pins_[term],
            .weight = weight,
            .tails = tails,
            .heads = heads};
  }

 private:
  void contract_term(std::size_t term, Contraction& contraction) const {
    const auto [weight, tails, heads] = terms_[term];
    const auto pins = pins_[term];
    const auto count = [&](std::span<const Element> side, State state) {
      return static_cast<int>(
          std::ranges::count(side, state, [&](Element v) { return contraction.state(v); }));
    };
    const bool tail_in = count(pins.first(tails), State::in) > 0;
    const bool head_out = count(pins.last(heads), State::out) > 0;
    const int free_tails = count(pins.first(tails), State::free);
    const int free_heads = count(pins.last(heads), State::free);
    if ((tail_in && head_out) || (!tail_in && free_tails == 0) || (!head_out && free_heads == 0))
      return;

    const Contraction::Split& split = contraction.split(pins);
    const std::span<const Element> free = split.free;
    if (head_out) {
      CountWriter(*split.model)
          .add(free.first(free_tails), {Profile::Kind::covered}, {weight, free_tails});
    } else if (tail_in) {
      // Cut unless all the heads are in: an undirected edge, with one more pin that is fixed in.
      CountWriter(*split.model).add(free.last(free_heads), {}, {weight, free_heads + 1, 1});
    } else {
      split.model->family<DirectedHyperedges>().add(free, {weight, free_tails, free_heads});
    }
  }

  Rows<Element> pins_;
  BigVector<Term> terms_;
};

}  // namespace

TermId Problem::add_directed_hyperedge(List<Element> tails, List<Element> heads, double weight) {
  data_->checks.weight("the weight", weight);
  const std::vector<Element> from = sorted_distinct(data_->checks.distinct(tails));
  const std::vector<Element> to = sorted_distinct(data_->checks.distinct(heads));
  std::vector<Element> pins;
  std::ranges::set_difference(from, to, std::back_inserter(pins));
  std::ranges::set_intersection(from, to, std::back_inserter(pins));
  std::ranges::set_difference(to, from, std::back_inserter(pins));
  if (!from.empty() && !to.empty() && pins.size() > 1 && weight > 0) {
    data_->model.family<DirectedHyperedges>().add(
        pins, {weight, static_cast<int>(from.size()), static_cast<int>(to.size())});
  }
  return data_->checks.accept();
}

}  // namespace dsfm
