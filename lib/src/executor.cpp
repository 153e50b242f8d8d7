#include "dsfm/convex/executor.hpp"

#include <algorithm>
#include <exception>
#include <string>

#include "support/views.hpp"

namespace dsfm::convex {

void answer(const Problem& problem, Query& query) {
  std::fill(query.subgradient.begin(), query.subgradient.end(), 0.0);
  try {
    query.value =
        problem.terms()[query.term].oracle(as_vector(query.point), as_vector(query.subgradient));
  } catch (const std::exception& error) {
    std::throw_with_nested(
        OracleError(query.term, std::string("the oracle threw: ") + error.what()));
  } catch (...) {
    std::throw_with_nested(OracleError(query.term, "the oracle threw"));
  }
  query.answered = true;
}

}  // namespace dsfm::convex
