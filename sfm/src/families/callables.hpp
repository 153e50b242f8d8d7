// Terms that a user supplies as functions.
#pragma once

#include <vector>

#include "dsfm/executor.hpp"
#include "model/model.hpp"
#include "model/rows.hpp"

namespace dsfm {

class Callables final : public Family {
 public:
  static constexpr FamilyKind tag{"callables"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  void add(TermId id, std::span<const Element> elements, SetFunction function, TermOptions options);

  [[nodiscard]] std::size_t size() const override { return terms_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const override {
    return supports_[term];
  }
  [[nodiscard]] double value(std::size_t term, const Cursor& set) const override;
  void values_along(std::size_t term, Chain chain, std::span<double> values) const override;
  /// That would take evaluations.
  void add_magnitudes(std::span<double> /*sums*/) const override {}
  void measure(Granularity& granularity) const override;
  [[nodiscard]] TermView view(std::size_t term) const override {
    return {.kind = TermView::Kind::black_box,
            .elements = supports_[term],
            .function = &terms_[term].function,
            .id = terms_[term].id,
            .options = &options(term)};
  }
  [[nodiscard]] std::optional<TermId> trace(std::size_t term,
                                            std::vector<int>& /*order*/) const override {
    return terms_[term].id;
  }

  [[nodiscard]] const TermOptions& options(std::size_t term) const { return terms_[term].options; }
  [[nodiscard]] TermId id(std::size_t term) const { return terms_[term].id; }
  /// The least declared granularity, if the others are multiples of it, and otherwise 0.
  [[nodiscard]] double common_granularity() const;
  /// Nothing if no callable has that number.
  [[nodiscard]] std::optional<std::size_t> index_of(TermId id) const;

  /// Whether `answer` would call the term's chain function, which computes every set of the query.
  [[nodiscard]] bool answers_by_chain(std::size_t term, const ChainQuery& query) const;
  void answer(std::size_t term, ChainQuery& query) const;
  /// Throws TermError if the value breaks the term's promises. `order` leads to its set, as in a
  /// query.
  void check_value(std::size_t term, std::span<const int> order, double value) const;
  /// The elements at these positions, ascending.
  [[nodiscard]] std::vector<Element> elements_at(std::size_t term,
                                                 std::span<const int> positions) const;

 private:
  struct Term {
    TermId id;
    SetFunction function;
    TermOptions options;
  };

  Rows<Element> supports_;
  std::vector<Term> terms_;
};

}  // namespace dsfm
