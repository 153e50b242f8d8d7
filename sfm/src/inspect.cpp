#include "dsfm/inspect.hpp"

#include <functional>

#include "model/problem_data.hpp"

namespace dsfm {

ProblemView view_of(const Problem& problem) {
  const ProblemData& data = ProblemData::of(problem);
  return {data.constant.high(), data.model.modular, data.included, data.excluded};
}

void for_each_term(const Problem& problem, const std::function<void(const TermView&)>& visit) {
  for (const auto& family : ProblemData::of(problem).model.families) {
    for (std::size_t term = 0; term < family->size(); ++term) visit(family->view(term));
  }
}

}  // namespace dsfm
