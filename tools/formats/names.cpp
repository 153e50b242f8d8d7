#include "formats/names.hpp"

#include "formats/words.hpp"

namespace dsfm::tools {

std::string Names::operator[](int index) const {
  return first_ ? std::to_string(*first_ + index) : spelled_[index];
}

std::optional<int> Names::find(std::string_view name) const {
  if (!first_) {
    const auto found = indices_.find(name);
    return found == indices_.end() ? std::nullopt : std::optional(found->second);
  }
  const auto number = parse_integer(name);
  if (!number || *number < *first_ || *number - *first_ >= count_) return std::nullopt;
  return static_cast<int>(*number - *first_);
}

std::string Names::range_hint() const {
  return are_numbers() && count_ > 0
             ? "; they run from " + (*this)[0] + " to " + (*this)[count_ - 1]
             : "";
}

int Names::intern(std::string_view name) {
  if (const auto known = find(name)) return *known;
  indices_.emplace(spelled_.emplace_back(name), count_);
  return count_++;
}

}  // namespace dsfm::tools
