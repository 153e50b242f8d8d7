#include "black_boxes/black_boxes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "dsfm/check.hpp"
#include "model/restricted.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

class BlackBoxes final : public Family, public BlackBox {
 public:
  static constexpr FamilyKind tag{"black boxes"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  /// One of a source's terms. The first `inside` of its positions are fixed in.
  struct Term {
    Evaluator::Source* source;
    std::size_t index;
    std::size_t inside = 0;
  };

  void add(Evaluator& evaluator, Term term, std::span<const int> positions,
           std::span<const Element> elements) {
    evaluator_ = &evaluator;
    supports_.add(elements);
    positions_.add(positions);
    terms_.push_back(term);
  }

  [[nodiscard]] std::size_t size() const override { return terms_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const override {
    return supports_[term];
  }
  [[nodiscard]] std::size_t pins() const override { return supports_.items().size(); }
  [[nodiscard]] const BlackBox* black_box() const override { return this; }

  [[nodiscard]] double value(std::size_t term, const Cursor& set) const override {
    double result = 0;
    values_along(term, {set.members(), set.members().size()}, {&result, 1});
    return result;
  }

  void values_along(std::size_t term, Chain chain, std::span<double> values) const override {
    std::ranges::fill(values, unknown_value);
    const ChainRequest request{term, chain, values};
    ask({&request, 1}, Patience::until_answered);
  }

  [[nodiscard]] convex::Sum total(const Membership& set) const override {
    Rows<int> members;
    std::vector<int> positions;
    for (std::size_t term = 0; term < size(); ++term) {
      positions.clear();
      for (int j = 0; j < std::ssize(supports_[term]); ++j) {
        if (set[supports_[term][j]] != 0) positions.push_back(j);
      }
      members.add(positions);
    }
    std::vector<double> values(size(), unknown_value);
    std::vector<ChainRequest> batch;
    for (std::size_t term = 0; term < size(); ++term)
      batch.push_back({term, {members[term], members[term].size()}, {&values[term], 1}});
    ask(batch, Patience::until_answered);
    convex::Sum sum;
    for (const double value : values) sum += value;
    return sum;
  }

  void add_marginals(Marginals& sums) const override {
    ask_marginals(sums, {}, Patience::until_answered);
  }
  /// That would take evaluations.
  void add_magnitudes(std::span<double> /*sums*/) const override {}

  void contract(Contraction& contraction) const override {
    for (std::size_t term = 0; term < size(); ++term) {
      const auto& [source, index, inside] = terms_[term];
      if (const auto left =
              restrict_positions(contraction, {positions_[term], inside}, supports_[term]))
        left->model->family<BlackBoxes>().add(*evaluator_, {source, index, left->inside},
                                              left->positions, left->free);
    }
  }

  [[nodiscard]] std::optional<TermId> trace(std::size_t term,
                                            std::vector<int>& order) const override {
    order = in_source(term, order);
    return terms_[term].source->family->trace(terms_[term].index, order);
  }

  bool ask(std::span<const ChainRequest> batch, Patience patience) const override {
    if (batch.empty()) return true;
    std::size_t positions = 0;
    for (const ChainRequest& request : batch)
      positions += terms_[request.term].inside + request.chain.order.size();
    RawVector<int> orders(positions);
    std::vector<Evaluator::Request> requests;
    requests.reserve(batch.size());
    for (int* next = orders.data(); const ChainRequest& request : batch)
      next += requests.emplace_back(in_source(request, next)).order.size();
    return evaluator_->ask(requests, patience);
  }

  void recall(const ChainRequest& request) const override {
    std::vector<int> order(terms_[request.term].inside + request.chain.order.size());
    Evaluator::recall(in_source(request, order.data()));
  }

  std::optional<double> ask_marginals(Marginals& sums, std::span<double> magnitudes,
                                      Patience patience) const override {
    const auto around_empty = values_around(false, patience);
    const auto around_full = around_empty ? values_around(true, patience) : std::nullopt;
    if (!around_full) return std::nullopt;
    double most = 0;
    for (std::size_t term = 0; term < size(); ++term) {
      const auto low = (*around_empty)[term];
      const auto high = (*around_full)[term];
      const double excusable =
          excusable_excess(term, std::max(largest_magnitude(low), largest_magnitude(high)));
      for (std::size_t j = 0; j < supports_[term].size(); ++j) {
        const double largest = low[2 * j + 1] - low[0];
        const double smallest = high[0] - high[2 * j + 1];
        if (smallest - largest > excusable) refute_marginal(term, j);
        const Element v = supports_[term][j];
        sums.largest[v] += largest;
        sums.smallest[v] += smallest;
        if (!magnitudes.empty()) magnitudes[v] += std::abs(largest) + std::abs(smallest);
        most = std::max({most, std::abs(largest), std::abs(smallest)});
      }
    }
    return most;
  }

  [[nodiscard]] bool thread_safe(std::size_t term) const override {
    return evaluator_->thread_safe(*terms_[term].source, terms_[term].index);
  }

  [[nodiscard]] bool has_chain_function(std::size_t term) const override {
    const Callables* const callables = terms_[term].source->callables;
    return callables != nullptr && callables->options(terms_[term].index).chain;
  }

  [[nodiscard]] double excusable_excess(std::size_t term, double scale) const override {
    const Callables* const callables = terms_[term].source->callables;
    const double error = callables != nullptr ? callables->options(terms_[term].index).error : 0;
    return tolerance::black_box * scale + error * static_cast<double>(supports_[term].size() + 3);
  }

  /// Some member of the set gains more after all its predecessors than after those in the set.
  void refute(std::size_t term, Chain chain, const Cursor& set) const override {
    const Callables* const callables = terms_[term].source->callables;
    if (callables == nullptr) return;
    const std::size_t index = terms_[term].index;
    const auto elements_of = [&](const Cursor& own) {
      return callables->elements_at(index, in_source(term, own.members()));
    };
    const auto gain = [&](Cursor& base, int position) {
      const double before = value(term, base);
      base.insert(position);
      return value(term, base) - before;
    };
    const auto breach = [](const Counterexample& example) {
      return example.gain_on_larger - example.gain_on_smaller;
    };
    Cursor smaller(supports_[term].size(), chain.order.first(chain.first));
    Cursor larger = smaller;
    Counterexample worst;
    for (const int position : chain.order.subspan(chain.first)) {
      if (!set.contains(position)) {
        larger.insert(position);
        continue;
      }
      const Element added =
          callables->support(index)[positions_[term][terms_[term].inside + position]];
      Counterexample found{elements_of(smaller), elements_of(larger), added,
                           gain(smaller, position), gain(larger, position)};
      if (breach(found) > breach(worst)) worst = std::move(found);
    }
    if (breach(worst) > 0)
      throw NotSubmodular(callables->id(index), "not submodular: " + to_string(worst));
    throw TermError(callables->id(index), "the function gave different values for the same set");
  }

 private:
  [[nodiscard]] std::vector<int> in_source(std::size_t term, std::span<const int> own) const {
    return in_base_positions({positions_[term], terms_[term].inside}, own);
  }

  /// Writes the result's order to `room`.
  [[nodiscard]] Evaluator::Request in_source(const ChainRequest& request, int* room) const {
    const auto& [source, index, inside] = terms_[request.term];
    const int* const positions = positions_[request.term].data();
    int* end = std::copy_n(positions, inside, room);
    for (const int own : request.chain.order) *end++ = positions[inside + own];
    return {source,           index, {room, end}, inside + request.chain.first, request.values,
            request.may_recur};
  }

  /// For each term: at 0 the value of the empty or the full set, and at 2j + 1 its value with
  /// position j changed. The sets are one walk, which changes each position and changes it back.
  [[nodiscard]] std::optional<Rows<double>> values_around(bool full, Patience patience) const {
    Rows<int> walks;
    Rows<double> values;
    for (std::size_t term = 0; term < size(); ++term) {
      const auto size = static_cast<int>(supports_[term].size());
      std::vector<int> walk = all_positions(full ? size : 0);
      values.add_filled(2 * size + 1);
      values[term][0] = unknown_value;
      for (int j = 0; j < size; ++j) {
        walk.insert(walk.end(), 2, j);
        values[term][2 * j + 1] = unknown_value;
      }
      walks.add(walk);
    }
    std::vector<ChainRequest> batch;
    for (std::size_t term = 0; term < size(); ++term)
      batch.push_back({term, {walks[term], full ? supports_[term].size() : 0}, values[term]});
    return ask(batch, patience) ? std::optional(std::move(values)) : std::nullopt;
  }

  void refute_marginal(std::size_t term, std::size_t position) const {
    std::vector<int> order = all_positions(supports_[term].size());
    std::swap(order[position], order.back());
    refute(term, {order}, Cursor(order.size(), std::span(order).last(1)));
  }

  Evaluator* evaluator_ = nullptr;
  Rows<Element> supports_;
  /// In the source's term: those fixed in, and then those of the support.
  Rows<int> positions_;
  std::vector<Term> terms_;
};

}  // namespace

std::shared_ptr<Family> make_black_boxes(std::shared_ptr<const Family> hidden,
                                         Evaluator& evaluator) {
  Evaluator::Source& source = evaluator.add_source(std::move(hidden));
  auto boxes = std::make_shared<BlackBoxes>();
  for (std::size_t term = 0; term < source.family->size(); ++term) {
    const auto support = source.family->support(term);
    boxes->add(evaluator, {&source, term}, all_positions(support.size()), support);
  }
  return boxes;
}

}  // namespace dsfm
