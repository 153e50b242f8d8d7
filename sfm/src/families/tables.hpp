// Terms given by their value on every subset. A table that many terms share is stored once.
#pragma once

#include "model/model.hpp"
#include "model/rows.hpp"
#include "model/term_checks.hpp"

namespace dsfm {

class Tables final : public Family, public FlowForm {
 public:
  static constexpr FamilyKind tag{"tables"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  static constexpr std::size_t largest_arity = 20;

  /// Returns the table's number.
  int add_table(std::span<const double> values);
  void reserve_more(std::size_t terms, std::size_t arity);
  void add(TermId id, std::span<const Element> elements, int table);

  [[nodiscard]] const Rows<double>& tables() const { return tables_; }
  [[nodiscard]] int table_of(std::size_t term) const { return table_of_[term]; }
  [[nodiscard]] std::span<const double> values(std::size_t term) const {
    return tables_[table_of(term)];
  }
  [[nodiscard]] TermId id(std::size_t term) const { return ids_[term]; }
  /// Whether some table is on so few elements that contraction would make it weights and an edge.
  [[nodiscard]] bool has_small_tables() const { return smallest_table_ <= 4; }

  [[nodiscard]] std::size_t size() const override { return ids_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const override {
    return supports_[term];
  }
  [[nodiscard]] double value(std::size_t term, const Cursor& set) const override {
    return values(term)[set.key().words[0]];
  }
  [[nodiscard]] TermView view(std::size_t term) const override {
    return {.kind = TermView::Kind::table,
            .elements = supports_[term],
            .numbers = values(term),
            .id = id(term)};
  }
  void values_along(std::size_t term, Chain chain, std::span<double> out) const override;
  [[nodiscard]] convex::Sum total(const Membership& set) const override;
  void add_marginals(Marginals& sums) const override;
  void add_magnitudes(std::span<double> sums) const override;
  void contract(Contraction& contraction) const override;
  void measure(Granularity& granularity) const override;
  [[nodiscard]] double surplus(const Membership& set) const override;
  void add_capped(double ceiling, Model& model) const override;
  [[nodiscard]] std::size_t pins() const override { return supports_.items().size(); }
  [[nodiscard]] const FlowForm* flow_form() const override {
    return largest_table_ <= std::size_t{1} << largest_flow_table ? this : nullptr;
  }
  void add_to(Gadgets& gadgets) const override;

 private:
  [[nodiscard]] double value_at(std::size_t term, const Membership& set) const;

  Rows<Element> supports_;
  BigVector<TermId> ids_;
  BigVector<int> table_of_;
  Rows<double> tables_;
  std::size_t smallest_table_ = SIZE_MAX;
  std::size_t largest_table_ = 0;
};

void check_table(const TermChecks& checks, std::size_t arity, std::span<const double> values);

}  // namespace dsfm
