#include "families/tables.hpp"

#include <fmt/core.h>

#include <map>
#include <tuple>

#include "families/pairs.hpp"
#include "model/problem_data.hpp"
#include "model/table.hpp"
#include "support/sum.hpp"

namespace dsfm {

int Tables::add_table(std::span<const double> values) {
  tables_.add(values);
  smallest_table_ = std::min(smallest_table_, values.size());
  largest_table_ = std::max(largest_table_, values.size());
  return static_cast<int>(tables_.size()) - 1;
}

void Tables::reserve_more(std::size_t terms, std::size_t arity) {
  supports_.reserve_more(terms, terms * arity);
  ids_.reserve(size() + terms);
  table_of_.reserve(size() + terms);
}

void Tables::add(TermId id, std::span<const Element> elements, int table) {
  supports_.add(elements);
  ids_.push_back(id);
  table_of_.push_back(table);
}

void Tables::values_along(std::size_t term, Chain chain, std::span<double> out) const {
  unsigned index = 0;
  for (std::size_t j = 0; j <= chain.order.size(); ++j) {
    if (j >= chain.first) out[j - chain.first] = values(term)[index];
    if (j < chain.order.size()) index |= 1U << chain.order[j];
  }
}

double Tables::value_at(std::size_t term, const Membership& set) const {
  unsigned index = 0;
  unsigned bit = 0;
  for (const Element element : supports_[term]) index |= unsigned{set[element]} << bit++;
  return values(term)[index];
}

convex::Sum Tables::total(const Membership& set) const {
  convex::Sum sum;
  for (std::size_t term = 0; term < size(); ++term) sum += value_at(term, set);
  return sum;
}

double Tables::surplus(const Membership& set) const {
  std::vector<double> least(tables_.size());
  for (std::size_t t = 0; t < least.size(); ++t) least[t] = std::ranges::min(tables_[t]);
  double sum = 0;
  for (std::size_t term = 0; term < size(); ++term)
    sum += value_at(term, set) - least[table_of(term)];
  return sum;
}

/// Cutting the high entries off would break submodularity. Letting no element change the value by
/// more than the ceiling keeps it, and gives the forbidden sets finite values too.
void Tables::add_capped(double ceiling, Model& model) const {
  const auto copy = std::make_shared<Tables>(*this);
  model.families.push_back(copy);
  for (std::size_t t = 0; t < tables_.size(); ++t) {
    const std::span<double> table = copy->tables_[t];
    for (std::size_t bit = 1; bit < table.size(); bit *= 2) {
      for (std::size_t set = 0; set < table.size(); ++set)
        table[set] = std::min(table[set], table[set ^ bit] + ceiling);
    }
  }
}

void Tables::add_marginals(Marginals& sums) const {
  for (std::size_t term = 0; term < size(); ++term) {
    const auto table = values(term);
    std::size_t bit = 1;
    for (const Element element : supports_[term]) {
      sums.largest[element] += table[bit] - table.front();
      sums.smallest[element] += table.back() - table[table.size() - 1 - bit];
      bit *= 2;
    }
  }
}

void Tables::add_magnitudes(std::span<double> sums) const {
  std::vector<double> largest(tables_.size());
  for (std::size_t t = 0; t < largest.size(); ++t) largest[t] = largest_magnitude(tables_[t]);
  for (std::size_t term = 0; term < size(); ++term) {
    for (const Element element : supports_[term]) sums[element] += largest[table_of(term)];
  }
}

void Tables::contract(Contraction& contraction) const {
  // Terms that shared a table, and are fixed in the same way, share the slice too.
  std::map<std::tuple<const Model*, int, unsigned, unsigned>, int> slices;
  for (std::size_t term = 0; term < size(); ++term) {
    const auto& [positions, free, inside, model] = contraction.split(supports_[term]);
    if (free.empty()) continue;
    const unsigned in_bits = bits_in_state(supports_[term], contraction.states(), State::in);
    const unsigned free_bits = bits_in_state(supports_[term], contraction.states(), State::free);
    const auto table = values(term);
    const auto rise = [&](unsigned bits) { return table[in_bits | bits] - table[in_bits]; };
    if (free.size() == 1) {
      model->add_weight(free[0], rise(free_bits));
    } else if (free.size() == 2) {
      add_pair_function(*model, free[0], free[1], rise(1U << positions[0]),
                        rise(1U << positions[1]), rise(free_bits));
    } else {
      auto& target = model->family<Tables>();
      const auto [slice, is_new] = slices.try_emplace({model, table_of(term), in_bits, free_bits});
      if (is_new) slice->second = target.add_table(slice_table(table, positions, in_bits));
      target.add(id(term), free, slice->second);
    }
  }
}

void Tables::measure(Granularity& granularity) const {
  for (const double entry : tables_.items()) granularity.see(entry);
}

void Tables::add_to(Gadgets& gadgets) const { gadgets.tables = {&tables_, &supports_, table_of_}; }

void check_table(const TermChecks& checks, std::size_t arity, std::span<const double> values) {
  if (arity > Tables::largest_arity) {
    checks.fail(fmt::format("a table on {} elements is over the limit of {}", arity,
                            Tables::largest_arity));
  }
  checks.count("values", values.size(), std::size_t{1} << arity);
  checks.costs("a value", values);
}

TermId Problem::add_table(List<Element> elements, List<double> values) {
  data_->checks.support(elements);
  check_table(data_->checks, elements.size(), values);
  auto& tables = data_->model.family<Tables>();
  tables.add(data_->checks.next_term(), elements, tables.add_table(values));
  return data_->checks.accept();
}

}  // namespace dsfm
