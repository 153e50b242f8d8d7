#include "model/restricted.hpp"

#include <vector>

#include "model/rows.hpp"

namespace dsfm {
namespace {

class Restrictions final : public Family {
 public:
  static constexpr FamilyKind tag{"restrictions"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  void add(const Family& base, std::size_t term, Chain positions,
           std::span<const Element> elements) {
    supports_.add(elements);
    positions_.add(positions.order);
    terms_.push_back({&base, term, positions.first});
  }

  [[nodiscard]] std::size_t size() const override { return terms_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const override {
    return supports_[term];
  }

  [[nodiscard]] double value(std::size_t term, const Cursor& set) const override {
    return terms_[term].base->value(terms_[term].index, in_base(term, set));
  }

  void values_along(std::size_t term, Chain chain, std::span<double> values) const override {
    const auto& [base, index, inside] = terms_[term];
    base->values_along(index, {in_base(term, chain.order), inside + chain.first}, values);
  }

  void marginals(std::size_t term, Chain chain, std::span<double> largest,
                 std::span<double> smallest) const override {
    const auto& [base, index, inside] = terms_[term];
    base->marginals(index, {in_base(term, chain.order), inside + chain.first}, largest, smallest);
  }

  void contract(Contraction& contraction) const override {
    for (std::size_t term = 0; term < size(); ++term) {
      const auto& [base, index, inside] = terms_[term];
      add_restriction(contraction, *base, index, {positions_[term], inside}, supports_[term]);
    }
  }

  [[nodiscard]] std::optional<TermId> trace(std::size_t term,
                                            std::vector<int>& order) const override {
    order = in_base(term, order);
    return terms_[term].base->trace(terms_[term].index, order);
  }

 private:
  struct Term {
    const Family* base;
    std::size_t index;
    std::size_t inside;
  };

  [[nodiscard]] std::vector<int> in_base(std::size_t term, std::span<const int> own) const {
    return in_base_positions({positions_[term], terms_[term].inside}, own);
  }

  [[nodiscard]] Cursor in_base(std::size_t term, const Cursor& set) const {
    return Cursor(terms_[term].base->support(terms_[term].index).size(),
                  in_base(term, set.members()));
  }

  Rows<Element> supports_;
  Rows<int> positions_;
  std::vector<Term> terms_;
};

}  // namespace

std::optional<Restriction> restrict_positions(Contraction& contraction, Chain chain,
                                              std::span<const Element> elements) {
  const Contraction::Split& split = contraction.split(elements);
  if (split.free.empty()) return std::nullopt;
  const auto own = chain.order.subspan(chain.first);
  std::vector<int> positions(chain.order.begin(), own.begin());
  for (std::size_t j = 0; j < elements.size(); ++j) {
    if (contraction.state(elements[j]) == State::in) positions.push_back(own[j]);
  }
  const std::size_t inside = positions.size();
  for (const int j : split.free_positions) positions.push_back(own[j]);
  return Restriction{split.model, split.free, std::move(positions), inside};
}

std::vector<int> in_base_positions(Chain positions, std::span<const int> own) {
  const std::size_t inside = positions.first;
  std::vector<int> result(inside + own.size());
  std::ranges::copy(positions.order.first(inside), result.begin());
  for (std::size_t j = 0; j < own.size(); ++j)
    result[inside + j] = positions.order[inside + own[j]];
  return result;
}

void add_restriction(Contraction& contraction, const Family& base, std::size_t term, Chain chain,
                     std::span<const Element> elements) {
  if (const auto left = restrict_positions(contraction, chain, elements))
    left->model->family<Restrictions>().add(base, term, {left->positions, left->inside},
                                            left->free);
}

}  // namespace dsfm
