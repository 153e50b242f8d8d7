#include "families/callables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <limits>
#include <utility>

#include "model/black_box.hpp"
#include "model/lists.hpp"
#include "model/problem_data.hpp"

namespace dsfm {
namespace {

template <class Call>
auto guarded(TermId id, const Call& call) {
  try {
    return call();
  } catch (const std::exception& error) {
    std::throw_with_nested(TermError(id, std::string("the function threw: ") + error.what()));
  } catch (...) {
    std::throw_with_nested(TermError(id, "the function threw"));
  }
}

}  // namespace

void Callables::add(TermId id, std::span<const Element> elements, SetFunction function,
                    TermOptions options) {
  supports_.add(elements);
  terms_.push_back({id, std::move(function), std::move(options)});
}

std::vector<Element> Callables::elements_at(std::size_t term,
                                            std::span<const int> positions) const {
  std::vector<Element> elements;
  for (const int position : positions) elements.push_back(supports_[term][position]);
  std::ranges::sort(elements);
  return elements;
}

void Callables::check_value(std::size_t term, std::span<const int> order, double value) const {
  const double granularity = terms_[term].options.granularity;
  const bool in_range = std::abs(value) <= largest_number;
  if (in_range && (granularity == 0 || is_multiple(value, granularity))) return;
  Cursor set(support(term).size());
  for (const int position : order) set.flip(position);
  throw TermError(
      terms_[term].id,
      fmt::format("the function returned {} for the elements {{{}}}{}", value,
                  listed(elements_at(term, set.members())),
                  in_range ? fmt::format(", but its granularity is {}", granularity) : ""));
}

void Callables::measure(Granularity& granularity) const {
  for (const Term& term : terms_) {
    if (term.options.granularity == 0) return granularity.see_anything();
    granularity.see(term.options.granularity);
  }
}

double Callables::common_granularity() const {
  const auto of = [](const Term& term) { return term.options.granularity; };
  const double least = of(*std::ranges::min_element(terms_, {}, of));
  const auto fits = [&](const Term& term) { return is_multiple(of(term), least); };
  return least > 0 && std::ranges::all_of(terms_, fits) ? least : 0;
}

double Callables::value(std::size_t term, const Cursor& set) const {
  const double result =
      guarded(terms_[term].id, [&] { return terms_[term].function(set.subset()); });
  check_value(term, set.members(), result);
  return result;
}

void Callables::values_along(std::size_t term, Chain chain, std::span<double> values) const {
  if (!options(term).chain || chain.sets() == 1) return Family::values_along(term, chain, values);
  std::vector<double> all(chain.order.size() + 1, std::numeric_limits<double>::quiet_NaN());
  guarded(terms_[term].id, [&] { terms_[term].options.chain(chain.order, all); });
  for (std::size_t j = chain.first; j < all.size(); ++j) {
    check_value(term, chain.order.first(j), all[j]);
    values[j - chain.first] = all[j];
  }
}

std::optional<std::size_t> Callables::index_of(TermId id) const {
  const auto found = std::ranges::lower_bound(terms_, id, {}, &Term::id);
  return found != terms_.end() && found->id == id
             ? std::optional<std::size_t>(found - terms_.begin())
             : std::nullopt;
}

bool Callables::answers_by_chain(std::size_t term, const ChainQuery& query) const {
  if (!options(term).chain ||
      std::ranges::count_if(query.values, [](double v) { return std::isnan(v); }) < 2)
    return false;
  Membership seen(support(term).size(), 0);
  return std::ranges::none_of(query.order,
                              [&](int position) { return std::exchange(seen[position], 1) != 0; });
}

void Callables::answer(std::size_t term, ChainQuery& query) const {
  const Chain chain{query.order, query.first};
  if (answers_by_chain(term, query)) {
    values_along(term, chain, query.values);
    if (query.on_answer) query.on_answer(0, query.values.size());
  } else {
    evaluate_each(*this, {term, chain, query.values}, query.on_answer);
  }
  query.answered = true;
}

void answer(const Problem& problem, ChainQuery& query) {
  const auto* const callables = ProblemData::of(problem).model.find<Callables>();
  const auto term = callables != nullptr ? callables->index_of(query.term) : std::nullopt;
  if (!term) throw TermError(query.term, "it has no function to call");
  const auto exists = [size = std::ssize(callables->support(*term))](int position) {
    return position >= 0 && position < size;
  };
  if (!std::ranges::all_of(query.order, exists) ||
      query.first + query.values.size() != query.order.size() + 1)
    throw TermError(query.term,
                    "the query has a position outside the support, or the wrong number of values");
  callables->answer(*term, query);
}

TermId Problem::add_term(List<Element> elements, SetFunction function, TermOptions options) {
  data_->checks.support(elements);
  if (!function) data_->checks.fail("the function is empty");
  if (!(options.granularity >= 0 && options.granularity <= largest_number))
    data_->checks.fail(
        fmt::format("the granularity is {}; it must be 0 or more", options.granularity));
  if (!(options.error >= 0 && options.error <= largest_number))
    data_->checks.fail(fmt::format("the error is {}; it must be 0 or more", options.error));
  if (options.granularity > 0 && options.error > 0)
    data_->checks.fail("a function with an error cannot promise a granularity");
  data_->model.family<Callables>().add(data_->checks.next_term(), elements, std::move(function),
                                       std::move(options));
  return data_->checks.accept();
}

}  // namespace dsfm
