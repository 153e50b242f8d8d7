// How the solver learns about a convex function, and the ways in which that can fail.
#pragma once

#include <Eigen/Core>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

#include "dsfm/export.hpp"

namespace dsfm::convex {

/// It converts to and from Eigen::VectorXd. Unlike that, it is allocated in the same way whatever
/// the instruction set, so it can pass between the library and a program built with other flags.
using Vector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign>;
using ConstVectorRef = const Eigen::Ref<const Eigen::VectorXd>&;
using VectorRef = Eigen::Ref<Eigen::VectorXd>;

/// Returns f(x) and writes one subgradient of f at x. Both vectors hold the term's own
/// coordinates, in the order of its support. The subgradient arrives filled with zeros.
///
/// Take the subgradient as a VectorRef. A parameter of a vector type would be a copy, and what is
/// written to it is lost, so an Oracle made from such a callable throws when it is called.
class Oracle : public std::function<double(ConstVectorRef x, VectorRef subgradient)> {
 public:
  Oracle() = default;
  Oracle(std::nullptr_t) {}

  template <class Callable>
  requires(!std::is_same_v<Callable, Oracle> &&
           std::is_invocable_r_v<double, Callable&, ConstVectorRef, VectorRef>)
      Oracle(Callable callable)
      : function(std::move(callable)) {
    // This detects a parameter of a vector type. Empty braces convert to a vector, but not to a
    // VectorRef or to a parameter of deduced type.
    if constexpr (requires(Callable & call, ConstVectorRef x) { call(x, {}); }) {
      function::operator=([](ConstVectorRef, const VectorRef&) -> double {
        throw std::invalid_argument(
            "it takes its subgradient by value, so what it writes is lost; take a VectorRef");
      });
    }
  }
};

/// The points y with normal·y <= offset.
struct Halfspace {
  Vector normal;
  /// If not given, the boundary passes through the point that was asked about.
  std::optional<double> offset = std::nullopt;
};

/// A term's oracle throws this to say that its function is +∞ at x. The halfspace, in the term's
/// own coordinates, holds every point where the function is finite, and does not have x in its
/// interior. The run goes on, within the halfspace.
class DSFM_API OutsideDomain : public std::runtime_error {
 public:
  explicit OutsideDomain(Halfspace halfspace);
  [[nodiscard]] const Halfspace& halfspace() const { return *halfspace_; }

 private:
  std::shared_ptr<const Halfspace> halfspace_;
};

struct Result;

/// An oracle threw, returned a number that is not finite, or contradicted convexity. If it threw,
/// its exception is nested in this one.
class DSFM_API OracleError : public std::runtime_error {
 public:
  OracleError(std::size_t term, const std::string& cause,
              std::shared_ptr<const Result> so_far = nullptr);
  /// The term's number, or the block's.
  [[nodiscard]] std::size_t term() const { return term_; }
  /// The message without that number.
  [[nodiscard]] const char* cause() const { return std::runtime_error::what() + prefix_; }
  /// The best point and bound of the last whole round, or null if there was none. The value is at
  /// least the objective at the point. If answers contradicted each other, the bound is −∞.
  [[nodiscard]] const Result* so_far() const { return so_far_.get(); }

 private:
  friend class RunContext;

  std::size_t term_;
  std::size_t prefix_;
  std::shared_ptr<const Result> so_far_;
};

}  // namespace dsfm::convex
