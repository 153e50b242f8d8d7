// A coverage function splits into one count term for each item, on the elements that cover it.
#include <fmt/core.h>

#include <algorithm>

#include "families/counts.hpp"
#include "model/problem_data.hpp"

namespace dsfm {
namespace {

/// Gives the items consecutive numbers if theirs are too sparse to index an array.
class ItemNumbers {
 public:
  ItemNumbers(const std::vector<std::vector<int>>& covers, const ProblemData& data) {
    std::size_t mentions = 0;
    for (const std::vector<int>& items : covers) {
      mentions += items.size();
      for (const int item : items) {
        if (item < 0) data.fail(fmt::format("item {} is negative", item));
        end_ = std::max(end_, static_cast<std::size_t>(item) + 1);
      }
    }
    if (end_ <= 4 * mentions) return;
    for (const std::vector<int>& items : covers) {
      sparse_.insert(sparse_.end(), items.begin(), items.end());
    }
    std::ranges::sort(sparse_);
  }

  /// One more than the largest item.
  [[nodiscard]] std::size_t end() const { return end_; }
  [[nodiscard]] std::size_t count() const { return sparse_.empty() ? end_ : sparse_.size(); }
  [[nodiscard]] std::size_t number(int item) const {
    return sparse_.empty() ? item : std::ranges::lower_bound(sparse_, item) - sparse_.begin();
  }
  [[nodiscard]] std::size_t item(std::size_t number) const {
    return sparse_.empty() ? number : sparse_[number];
  }

 private:
  std::size_t end_ = 0;
  std::vector<int> sparse_;
};

}  // namespace

TermId Problem::add_coverage(List<Element> elements, const std::vector<std::vector<int>>& covers,
                             List<double> item_weights) {
  data_->check_support(elements);
  data_->check_count("lists of items", covers.size(), elements.size());
  for (const double weight : item_weights) data_->check_weight("an item's weight", weight);
  const ItemNumbers numbers(covers, *data_);
  if (!item_weights.empty() && numbers.end() > item_weights.size()) {
    data_->fail(fmt::format("item {} has no weight; {} are given, counted from 0",
                            numbers.end() - 1, item_weights.size()));
  }

  auto covering = Rows<Element>::grouped(numbers.count(), [&](const auto& emit) {
    for (std::size_t j = 0; j < covers.size(); ++j) {
      for (const int item : covers[j]) emit(numbers.number(item), elements[j]);
    }
  });
  for (std::size_t number = 0; number < covering.size(); ++number) {
    const std::span<Element> row = covering[number];
    const auto pins = row.first(std::unique(row.begin(), row.end()) - row.begin());
    const double weight = item_weights.empty() ? 1 : item_weights[numbers.item(number)];
    if (pins.size() == 1) {
      data_->add_modular(pins[0], weight);
    } else if (!pins.empty() && weight > 0) {
      data_->model.family<Counts>().add(pins, {Profile::Kind::covered},
                                        {weight, static_cast<int>(pins.size())});
    }
  }
  return data_->terms++;
}

}  // namespace dsfm
