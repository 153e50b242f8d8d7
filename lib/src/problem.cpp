#include "dsfm/convex/problem.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace dsfm::convex {
namespace {

void check_coordinate(int coordinate, int dimension, const std::string& where) {
  if (coordinate < 0 || coordinate >= dimension) {
    throw std::invalid_argument(fmt::format("{}: coordinate {} is outside a space of dimension {}",
                                            where, coordinate, dimension));
  }
}

Box checked(Box box) {
  if (box.lower.size() != box.upper.size()) {
    throw std::invalid_argument(fmt::format("the box has {} lower bounds and {} upper bounds",
                                            box.lower.size(), box.upper.size()));
  }
  for (Eigen::Index i = 0; i < box.lower.size(); ++i) {
    const double width = box.upper[i] - box.lower[i];
    if (!std::isfinite(width) || width < 0) {
      throw std::invalid_argument(fmt::format("coordinate {}: [{}, {}] is not a finite interval", i,
                                              box.lower[i], box.upper[i]));
    }
  }
  return box;
}

Ball checked(Ball ball) {
  if (!ball.centre.allFinite()) throw std::invalid_argument("the ball's centre is not finite");
  if (!std::isfinite(ball.radius) || ball.radius <= 0) {
    throw std::invalid_argument(
        fmt::format("the ball's radius is {}; it must be positive and finite", ball.radius));
  }
  return ball;
}

}  // namespace

Problem::Problem(Box box)
    : domain_(checked(std::move(box))),
      linear_(Vector::Zero(std::get<Box>(domain_).lower.size())) {}

Problem::Problem(Ball ball)
    : domain_(checked(std::move(ball))),
      linear_(Vector::Zero(std::get<Ball>(domain_).centre.size())) {}

std::size_t Problem::add_term(Term term) {
  const std::string where = fmt::format("term {}", terms_.size());
  if (!term.oracle) throw std::invalid_argument(where + ": the oracle is empty");
  std::vector<int> sorted = term.support;
  std::sort(sorted.begin(), sorted.end());
  for (const int coordinate : sorted) check_coordinate(coordinate, dimension(), where);
  if (const auto twice = std::adjacent_find(sorted.begin(), sorted.end()); twice != sorted.end()) {
    throw std::invalid_argument(fmt::format("{}: coordinate {} is listed twice", where, *twice));
  }
  terms_.push_back(std::move(term));
  return terms_.size() - 1;
}

void Problem::add_linear(int coordinate, double weight) {
  check_coordinate(coordinate, dimension(), "linear term");
  if (!std::isfinite(weight)) {
    throw std::invalid_argument(
        fmt::format("linear term: coordinate {} has the weight {}", coordinate, weight));
  }
  linear_[coordinate] += weight;
}

void Problem::add_linear(ConstVectorRef weights) {
  if (weights.size() != dimension()) {
    throw std::invalid_argument(fmt::format("linear term: {} weights for a space of dimension {}",
                                            weights.size(), dimension()));
  }
  if (!weights.allFinite()) throw std::invalid_argument("linear term: a weight is not finite");
  linear_ += weights;
}

OracleError::OracleError(std::size_t term, const std::string& cause)
    : std::runtime_error(fmt::format("term {}: {}", term, cause)),
      term_(term),
      prefix_(fmt::formatted_size("term {}: ", term)) {}

}  // namespace dsfm::convex
