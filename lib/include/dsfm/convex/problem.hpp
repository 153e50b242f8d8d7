// The problem  minimize c·x + (known terms) + Σ f_i(x)  over a box or a ball, subject to linear
// equations and inequalities. Each f_i is convex, possibly non-smooth, depends on a few
// coordinates, and is known only through an oracle.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <stdexcept>
#include <variant>
#include <vector>

#include "dsfm/convex/oracle.hpp"
#include "dsfm/export.hpp"

namespace dsfm::convex {

/// The points with lower <= x <= upper. Bounds are finite, and may be equal.
struct Box {
  Vector lower;
  Vector upper;
};

/// The points within a Euclidean distance `radius` of `centre`.
struct Ball {
  Vector centre;
  double radius = 1;
};

struct Term {
  /// The distinct coordinates that the function depends on.
  std::vector<int> support;
  /// Called only at points of the box or ball, which may break the linear constraints, and never
  /// twice at once.
  Oracle oracle;
  /// If false, the oracle runs on the thread that called `minimize`, while no other oracle does.
  bool thread_safe = true;
  /// An answer may be wrong by absolute_error + relative_error·|its value|: the value is within
  /// that of f(x), and the tangent lies nowhere more than that above f. The error is taken from the
  /// lower bound and added to the value.
  double absolute_error = 0;
  double relative_error = 0;
};

/// One entry of a sparse vector a. The values of a coordinate that is listed twice add up.
struct Coefficient {
  int coordinate = 0;
  double value = 0;
};

/// a·x = right_side
struct Equation {
  std::vector<Coefficient> coefficients;
  double right_side = 0;
};

/// a·x <= right_side
struct Inequality {
  std::vector<Coefficient> coefficients;
  double right_side = 0;
};

/// weight·|a·x − target|, with a weight of 0 or more.
struct AbsoluteValue {
  std::vector<Coefficient> coefficients;
  double target = 0;
  double weight = 1;
};

/// ½·yᵀ·matrix·y, where y holds the distinct coordinates in `support`. The matrix is symmetric and
/// positive semidefinite.
struct Quadratic {
  std::vector<int> support;
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign> matrix;
};

/// Every `add_` function throws std::invalid_argument for bad input, and names the culprit.
class DSFM_API Problem {
 public:
  /// Both throw std::invalid_argument for a domain that is empty or not finite.
  explicit Problem(Box box);
  explicit Problem(Ball ball);

  /// Adds f_i and returns i.
  std::size_t add_term(Term term);
  /// Adds weight·x[coordinate], which costs no oracle call.
  void add_linear(int coordinate, double weight);
  /// Adds weights·x, which costs no oracle call.
  void add_linear(ConstVectorRef weights);
  /// Known terms, which cost no oracle call.
  void add_quadratic(Quadratic quadratic);
  void add_absolute_value(AbsoluteValue absolute);
  /// Each returns the place of the constraint's multiplier in the result. Constraints may be
  /// linearly dependent, and the set that they allow need not have an interior.
  std::size_t add_equation(Equation equation);
  std::size_t add_inequality(Inequality inequality);

  [[nodiscard]] int dimension() const { return static_cast<int>(linear_.size()); }
  [[nodiscard]] const std::variant<Box, Ball>& domain() const { return domain_; }
  [[nodiscard]] const Vector& linear() const { return linear_; }
  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  [[nodiscard]] const std::vector<Quadratic>& quadratics() const { return quadratics_; }
  /// In these three, the coefficients are sorted by coordinate, with no repeats and no zeros.
  [[nodiscard]] const std::vector<AbsoluteValue>& absolute_values() const { return absolutes_; }
  [[nodiscard]] const std::vector<Equation>& equations() const { return equations_; }
  [[nodiscard]] const std::vector<Inequality>& inequalities() const { return inequalities_; }

 private:
  std::variant<Box, Ball> domain_;
  Vector linear_;
  std::vector<Term> terms_;
  std::vector<Quadratic> quadratics_;
  std::vector<AbsoluteValue> absolutes_;
  std::vector<Equation> equations_;
  std::vector<Inequality> inequalities_;
};

/// It has been proved that no point meets the constraints.
class DSFM_API InfeasibleProgram : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace dsfm::convex
