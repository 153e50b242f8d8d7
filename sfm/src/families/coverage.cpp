// A coverage function splits into one count term for each item, on the elements that cover it.
#include <fmt/core.h>

#include <algorithm>

#include "families/counts.hpp"
#include "model/dense_numbers.hpp"
#include "model/problem_data.hpp"

namespace dsfm {

TermId Problem::add_coverage(List<Element> elements, const std::vector<std::vector<int>>& covers,
                             List<double> item_weights) {
  data_->checks.count("lists of items", covers.size(), elements.size());
  std::vector<std::size_t> starts{0};
  std::vector<int> items;
  for (const std::vector<int>& list : covers) {
    items.insert(items.end(), list.begin(), list.end());
    starts.push_back(items.size());
  }
  return add_coverage(elements, starts, items, item_weights);
}

TermId Problem::add_coverage(List<Element> elements, List<std::size_t> starts, List<int> items,
                             List<double> item_weights) {
  data_->checks.support(elements);
  data_->checks.count("starts", starts.size(), elements.size() + 1);
  if (!std::ranges::is_sorted(starts) || starts.back() > items.size()) {
    data_->checks.fail("the starts must ascend, and end within the items");
  }
  for (const double weight : item_weights) data_->checks.weight("an item's weight", weight);
  const auto for_items = [&](const auto& visit) {
    for (std::size_t j = 0; j < elements.size(); ++j) {
      for (std::size_t at = starts[j]; at < starts[j + 1]; ++at) visit(items[at], elements[j]);
    }
  };
  for_items([&](int item, Element) {
    if (item < 0) data_->checks.fail(fmt::format("item {} is negative", item));
  });
  const DenseNumbers numbers(for_items);
  if (!item_weights.empty() && numbers.end() > item_weights.size()) {
    data_->checks.fail(fmt::format("item {} has no weight; {} are given, counted from 0",
                                   numbers.end() - 1, item_weights.size()));
  }

  auto covering = Rows<Element>::grouped(numbers.count(), [&](const auto& emit) {
    for_items([&](int item, Element element) { emit(numbers.number(item), element); });
  });
  for (std::size_t number = 0; number < covering.size(); ++number) {
    const std::span<Element> row = covering[number];
    const auto pins = row.first(std::unique(row.begin(), row.end()) - row.begin());
    const double weight = item_weights.empty() ? 1 : item_weights[numbers.label(number)];
    if (pins.size() == 1) {
      data_->fold_term(pins[0], weight);
    } else if (!pins.empty() && weight > 0) {
      CountWriter(data_->model)
          .add(pins, {Profile::Kind::covered}, {weight, static_cast<int>(pins.size())});
    }
  }
  return data_->checks.accept();
}

}  // namespace dsfm
