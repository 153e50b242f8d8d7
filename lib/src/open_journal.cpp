// Stored journals depend on the fingerprints of problems, so what goes into them cannot change.
#include "open_journal.hpp"

#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "support/fingerprint.hpp"

namespace dsfm::convex {
namespace {

void add_coefficients(Fingerprint& print, const std::vector<Coefficient>& coefficients) {
  print.add_bits(coefficients.size());
  for (const Coefficient& entry : coefficients) {
    print.add(entry.coordinate);
    print.add(entry.value);
  }
}

template <class Constraint>
void add_constraints(Fingerprint& print, const std::vector<Constraint>& constraints) {
  print.add_bits(constraints.size());
  for (const Constraint& constraint : constraints) {
    add_coefficients(print, constraint.coefficients);
    print.add(constraint.right_side);
  }
}

void add_domain(Fingerprint& print, const std::variant<Box, Ball>& domain) {
  print.add_bits(domain.index());
  if (const Box* const box = std::get_if<Box>(&domain)) {
    print.add_all(box->lower);
    print.add_all(box->upper);
  } else {
    print.add_all(std::get<Ball>(domain).centre);
    print.add(std::get<Ball>(domain).radius);
  }
}

/// All that decides which questions a run asks. Its limits, and its tolerances on the gap, decide
/// only when it stops. `promises` are the terms' declared errors, or the blocks' inner radii: they
/// may be corrected without the loss of a journal.
std::uint64_t method_of(const Options& options, const std::vector<double>& promises) {
  Fingerprint print;
  print.add_all(promises);
  print.add_all(std::string_view(DSFM_VERSION));
  print.add(static_cast<int>(options.engine));
  print.add(options.feasibility_tolerance);
  print.add_bits(options.seed);
  print.add_bits((options.skip_known_terms ? 1U : 0U) + (options.printed_steps ? 2U : 0U));
  print.add_all(options.start);
  return print.value;
}

}  // namespace

std::unique_ptr<PointJournal> open_journal(const Problem& problem, const Options& options) {
  if (options.journal.empty() || problem.terms().empty()) return nullptr;
  Fingerprint print;
  print.add_all(std::string_view("convex"));
  add_domain(print, problem.domain());
  print.add_all(problem.linear());
  std::vector<std::size_t> dimensions;
  std::vector<double> errors;
  for (const Term& term : problem.terms()) {
    errors.push_back(term.absolute_error);
    errors.push_back(term.relative_error);
    dimensions.push_back(term.support.size());
    print.add_all(term.support);
  }
  for (const Quadratic& quadratic : problem.quadratics()) {
    print.add_all(quadratic.support);
    print.add_all(std::span(quadratic.matrix.data(), quadratic.matrix.size()));
  }
  for (const AbsoluteValue& absolute : problem.absolute_values()) {
    add_coefficients(print, absolute.coefficients);
    print.add(absolute.target);
    print.add(absolute.weight);
  }
  add_constraints(print, problem.equations());
  add_constraints(print, problem.inequalities());
  return std::make_unique<PointJournal>(options.journal, print.value, std::move(dimensions),
                                        method_of(options, errors));
}

std::unique_ptr<PointJournal> open_journal(const BlockProgram& program, const Options& options) {
  if (options.journal.empty() || program.blocks().empty()) return nullptr;
  Fingerprint print;
  print.add_all(std::string_view("blocks"));
  std::vector<std::size_t> dimensions;
  std::vector<double> inner_radii;
  for (const Block& block : program.blocks()) {
    inner_radii.push_back(block.inner_radius);
    dimensions.push_back(block.cost.size());
    print.add_all(block.cost);
    print.add(block.outer_radius);
  }
  add_constraints(print, program.equations());
  return std::make_unique<PointJournal>(options.journal, print.value, std::move(dimensions),
                                        method_of(options, inner_radii));
}

}  // namespace dsfm::convex
