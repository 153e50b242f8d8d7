#pragma once

#include <memory>

#include "black_boxes/evaluator.hpp"

namespace dsfm {

/// Hides a family behind one question, the value of a set. Contraction gathers what is left of all
/// such families in one. The evaluator must outlive the result.
[[nodiscard]] std::shared_ptr<Family> make_black_boxes(std::shared_ptr<const Family> hidden,
                                                       Evaluator& evaluator);

}  // namespace dsfm
