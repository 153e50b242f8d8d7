#include "model/family.hpp"

#include <algorithm>
#include <cmath>

#include "model/black_box.hpp"
#include "model/contraction.hpp"
#include "model/restricted.hpp"
#include "support/sum.hpp"

namespace dsfm {

void Family::values_along(std::size_t term, Chain chain, std::span<double> values) const {
  Cursor set(support(term).size(), chain.order.first(chain.first));
  values[0] = value(term, set);
  for (std::size_t j = 1; j < chain.sets(); ++j) {
    set.insert(chain.order[chain.first + j - 1]);
    values[j] = value(term, set);
  }
}

void evaluate_each(const Family& family, const ChainRequest& request,
                   const std::function<void(std::size_t, std::size_t)>& on_answer) {
  const auto& [term, chain, values, may_recur] = request;
  Cursor set(family.support(term).size());
  for (std::size_t j = 0; j <= chain.order.size(); ++j) {
    if (j >= chain.first && std::isnan(values[j - chain.first])) {
      values[j - chain.first] = family.value(term, set);
      if (on_answer) on_answer(j - chain.first, j - chain.first + 1);
    }
    if (j < chain.order.size()) set.flip(chain.order[j]);
  }
}

void Family::marginals(std::size_t term, Chain chain, std::span<double> largest,
                       std::span<double> smallest) const {
  const auto free = chain.order.subspan(chain.first);
  const auto flip_each = [&](std::span<const int> members, double sign, std::span<double> out) {
    if (out.empty()) return;
    Cursor set(support(term).size(), members);
    const double base = value(term, set);
    for (std::size_t j = 0; j < free.size(); ++j) {
      set.flip(free[j]);
      out[j] = sign * (value(term, set) - base);
      set.flip(free[j]);
    }
  };
  flip_each(chain.order.first(chain.first), 1, largest);
  flip_each(chain.order, -1, smallest);
}

convex::Sum Family::total(const Membership& set) const {
  convex::Sum sum;
  std::vector<int> members;
  for (std::size_t term = 0; term < size(); ++term) {
    const auto elements = support(term);
    members.clear();
    for (std::size_t j = 0; j < elements.size(); ++j) {
      if (set[elements[j]] != 0) members.push_back(static_cast<int>(j));
    }
    double term_value = 0;
    values_along(term, {members, members.size()}, {&term_value, 1});
    sum += term_value;
  }
  return sum;
}

void Family::add_marginals(Marginals& sums) const {
  std::vector<double> largest;
  std::vector<double> smallest;
  for (std::size_t term = 0; term < size(); ++term) {
    const auto elements = support(term);
    largest.resize(elements.size());
    smallest.resize(elements.size());
    marginals(term, {all_positions(elements.size())}, largest, smallest);
    for (std::size_t j = 0; j < elements.size(); ++j) {
      sums.largest[elements[j]] += largest[j];
      sums.smallest[elements[j]] += smallest[j];
    }
  }
}

void Family::add_magnitudes(std::span<double> sums) const {
  std::vector<double> values;
  for (std::size_t term = 0; term < size(); ++term) {
    const auto elements = support(term);
    values.resize(elements.size() + 1);
    values_along(term, {all_positions(elements.size())}, values);
    const double largest = largest_magnitude(values);
    for (const Element element : elements) sums[element] += largest;
  }
}

void Family::contract(Contraction& contraction) const {
  for (std::size_t term = 0; term < size(); ++term) {
    add_restriction(contraction, *this, term, {all_positions(support(term).size())}, support(term));
  }
}

std::size_t Family::pins() const {
  std::size_t total = 0;
  for (std::size_t term = 0; term < size(); ++term) total += support(term).size();
  return total;
}

}  // namespace dsfm
