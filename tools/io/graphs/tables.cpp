#include "dsfm/io/tables.hpp"

#include <algorithm>
#include <vector>

#include "io/base/words.hpp"
#include "io/graphs/column_names.hpp"

namespace dsfm::io {

WeightSource find_weights(std::span<const Attribute> attributes, bool only_plain_names,
                          const ReadOptions& options) {
  WeightChoice choice = choose_weight(attributes);
  const auto is_plain = [](const Attribute& attribute) {
    return is_one_of(lower_case(attribute.name), {"weight", "capacity"});
  };
  if (only_plain_names && choice.weight && !is_plain(attributes[*choice.weight])) {
    const auto plain = std::ranges::find_if(attributes, is_plain);
    choice.alternative = choice.weight;
    choice.weight.reset();
    if (plain != attributes.end()) choice.weight = plain - attributes.begin();
  }
  warn_of_other_weight(choice, attributes, "", options.warn);
  return {choice.weight, choice.weight ? absent_weight(attributes[*choice.weight].name) : 1};
}

TableLayout find_layout(std::span<const Attribute> columns, const ReadOptions& options) {
  std::vector<std::string_view> names;
  for (const Attribute& column : columns) names.emplace_back(column.name);
  TableLayout layout = roles_of(names);
  if (layout.format == GraphFormat::automatic || layout.format == GraphFormat::edges) return layout;

  std::vector<Attribute> others(columns.begin(), columns.end());
  others[layout.first] = {};
  std::fill_n(others.begin() + static_cast<std::ptrdiff_t>(layout.second), layout.member_columns,
              Attribute());
  WeightChoice choice = choose_weight(others);
  if (choice.weight && !weighs_the_edge(others[*choice.weight].name, layout.format)) return layout;
  if (layout.format != GraphFormat::graph) choice.alternative.reset();
  // Just two ends and a column of numbers are (u, v, weight), whatever that column's name.
  if (!choice.weight && columns.size() == 3 && choice.alternative == 2U) choice = {2};
  warn_of_other_weight(choice, others, "", options.warn);
  layout.weight = choice.weight;
  return layout;
}

}  // namespace dsfm::io
