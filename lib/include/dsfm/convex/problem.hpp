// The problem  minimize c·x + Σ f_i(x)  over a box or a ball, where each f_i is convex, possibly
// non-smooth, depends on a few coordinates, and is known only through an oracle.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace dsfm::convex {

/// It converts to and from Eigen::VectorXd. Unlike that, it is allocated in the same way whatever
/// the instruction set, so it can pass between the library and a program built with other flags.
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign>;
using ConstVectorRef = const Eigen::Ref<const Eigen::VectorXd>&;
using VectorRef = Eigen::Ref<Eigen::VectorXd>;

/// Returns f(x) and writes one subgradient of f at x. Both vectors hold the term's own
/// coordinates, in the order of its support. The subgradient arrives filled with zeros. Take it as
/// a VectorRef: a parameter of a vector type would be a copy, and what is written to it is lost.
using Oracle = std::function<double(ConstVectorRef x, VectorRef subgradient)>;

/// The points with lower <= x <= upper. Bounds are finite, and may be equal.
struct Box {
  Vector lower;
  Vector upper;
};

/// The points within a Euclidean distance `radius` of the start point `centre`.
struct Ball {
  Vector centre;
  double radius = 1;
};

struct Term {
  /// The distinct coordinates that the function depends on.
  std::vector<int> support;
  /// Called only at points of the domain, and never twice at once.
  Oracle oracle;
  /// If false, the oracle runs on the thread that called `minimize`, while no other oracle does.
  bool thread_safe = true;
};

class Problem {
 public:
  /// Both throw std::invalid_argument for a domain that is empty or not finite.
  explicit Problem(Box box);
  explicit Problem(Ball ball);

  /// Adds f_i and returns i. Throws std::invalid_argument for a bad support or an empty oracle.
  std::size_t add_term(Term term);
  /// Adds weight·x[coordinate], which costs no oracle call.
  void add_linear(int coordinate, double weight);
  /// Adds weights·x, which costs no oracle call.
  void add_linear(ConstVectorRef weights);

  [[nodiscard]] int dimension() const { return static_cast<int>(linear_.size()); }
  [[nodiscard]] const std::variant<Box, Ball>& domain() const { return domain_; }
  [[nodiscard]] const Vector& linear() const { return linear_; }
  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }

 private:
  std::variant<Box, Ball> domain_;
  Vector linear_;
  std::vector<Term> terms_;
};

/// An oracle threw, returned a number that is not finite, or contradicted convexity. If it threw,
/// its exception is nested in this one.
class OracleError : public std::runtime_error {
 public:
  OracleError(std::size_t term, const std::string& cause);
  /// The term's number, or the block's.
  [[nodiscard]] std::size_t term() const { return term_; }
  /// The message without that number.
  [[nodiscard]] const char* cause() const { return std::runtime_error::what() + prefix_; }

 private:
  std::size_t term_;
  std::size_t prefix_;
};

}  // namespace dsfm::convex
