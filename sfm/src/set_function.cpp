#include "dsfm/set_function.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "model/cursor.hpp"
#include "support/option_checks.hpp"

namespace dsfm {

double evaluate(const SetFunction& function, int support_size, List<int> positions) {
  if (!function) throw std::invalid_argument("the function is empty");
  convex::check_not_negative("support_size", support_size);
  Cursor set(support_size);
  for (const int position : positions) {
    if (position < 0 || position >= support_size || set.contains(position)) {
      throw std::invalid_argument(fmt::format(
          "position {} is outside a support of {}, or is listed twice", position, support_size));
    }
    set.insert(position);
  }
  return function(set.subset());
}

}  // namespace dsfm
