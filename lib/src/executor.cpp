#include "dsfm/convex/executor.hpp"

#include <algorithm>
#include <exception>
#include <string>

#include "support/views.hpp"

namespace dsfm::convex {
namespace {

void write_domain_cut(const Halfspace& halfspace, Query& query) {
  if (halfspace.normal.size() != std::ssize(query.point)) {
    throw OracleError(query.term, "the normal of its domain's cut is not of the term's dimension");
  }
  as_vector(query.subgradient) = halfspace.normal;
  query.value = halfspace.offset ? dot(query.subgradient, query.point) - *halfspace.offset : 0;
  query.outside = true;
}

}  // namespace

void answer(const Problem& problem, Query& query) {
  std::fill(query.subgradient.begin(), query.subgradient.end(), 0.0);
  query.outside = false;
  try {
    query.value =
        problem.terms()[query.term].oracle(as_vector(query.point), as_vector(query.subgradient));
  } catch (const OutsideDomain& outside) {
    write_domain_cut(outside.halfspace(), query);
  } catch (const std::exception& error) {
    std::throw_with_nested(
        OracleError(query.term, std::string("the oracle threw: ") + error.what()));
  } catch (...) {
    std::throw_with_nested(OracleError(query.term, "the oracle threw"));
  }
  query.answered = true;
  if (query.on_answer) query.on_answer(query);
}

}  // namespace dsfm::convex
