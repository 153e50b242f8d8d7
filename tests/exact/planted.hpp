// A convex problem that is built around its own solution. The point, the constraints that are tight
// there and their multipliers are drawn first, and then the slope for which they meet the
// conditions of optimality. All are short binary fractions, so nothing is rounded.
#pragma once

#include <variant>
#include <vector>

#include "dsfm/convex/problem.hpp"
#include "exact/trial.hpp"

namespace dsfm::test {

struct Planted {
  /// Which parts the problem may have.
  struct Parts {
    int most_coordinates = 5;
    bool terms = true;
    bool equations = true;
    bool inequalities = true;
    /// Whether the box must have an interior.
    bool solid = false;
  };
  /// a·x − b
  struct Form {
    convex::Vector a;
    double b = 0;

    [[nodiscard]] Exact at(const convex::Vector& x) const;
  };
  struct Row : Form {
    bool is_equation = false;
  };
  /// The weight times a function of the form.
  struct Term : Form {
    enum class Shape { line, absolute, hinge, square } shape = Shape::line;
    double weight = 1;
  };

  Planted(Trial& trial, Parts parts);

  [[nodiscard]] Exact objective(const convex::Vector& x) const;
  /// The sum of the sizes of the numbers that make up the objective at x.
  [[nodiscard]] double size_at(const convex::Vector& x) const;

  std::variant<convex::Box, convex::Ball> domain;
  convex::Vector solution;
  convex::Vector linear;
  std::vector<Term> terms;
  /// The equations come first. The rows often leave no interior.
  std::vector<Row> rows;
  /// If not, one row misses the others by a clear margin, and there is no solution.
  bool feasible = true;
  /// No coordinate of a point of the domain is larger.
  double reach = 0;
  /// The size of the large numbers that must cancel in a proof, over the whole domain. A large cost
  /// that only holds a coordinate at a bound of 0 is not among them.
  double cancelling = 0;
};

}  // namespace dsfm::test
