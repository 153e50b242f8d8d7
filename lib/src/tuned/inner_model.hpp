#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "dsfm/convex/executor.hpp"
#include "tuned/outer_model.hpp"

namespace dsfm::convex {

/// A query that the solver could make in this round. The inner model decides whether it is needed.
struct Candidate {
  std::size_t term;
  std::span<const double> point;
  bool at_centre;
  /// The barrier's weight μ. A difference between the models that is small beside it does not
  /// matter.
  double mu;
  /// How far the model's guesses may be trusted. It falls from 1 while the run is not advancing,
  /// and at 0 a term may be skipped only if it is proved that its answer would change nothing.
  double trust;
};

/// The upper bounds on the terms that follow from their answers so far (the paper's K_in). It
/// decides which terms are asked, and keeps the best solution. What can be inferred depends on the
/// kind of oracle, so the rounds take it as a strategy.
///
/// Functions that take a term are called for different terms at once, if the terms are thread-safe.
class InnerModel {
 public:
  InnerModel() = default;
  InnerModel(const InnerModel&) = delete;
  InnerModel& operator=(const InnerModel&) = delete;
  virtual ~InnerModel() = default;

  /// Whether the term may lie far enough above its cuts at the point to be worth a query.
  [[nodiscard]] virtual bool disagrees(const Candidate& candidate, const Cuts& cuts) = 0;
  /// Whether a term whose answer at the centre gave no useful cut should also be asked at a random
  /// point nearby.
  [[nodiscard]] virtual bool probes() const = 0;
  /// Whether the limit on calls allows this batch.
  [[nodiscard]] virtual bool affords(std::span<const Query> batch) const = 0;

  /// Takes in an answer, before its cut joins `cuts`. Throws if it contradicts the earlier ones.
  virtual void learn(const Query& query, const Cuts& cuts, bool at_centre) = 0;
  /// Updates the best solution once every term has been asked at the centre, or skipped.
  virtual void consider(const Vector& centre, const OuterModel& outer) = 0;
  /// At least the objective at the best solution.
  [[nodiscard]] virtual double upper_bound() const = 0;
  /// The point of the best solution, if queries may be made part of the way from it to the centre.
  /// Null if they must be made at the centre.
  [[nodiscard]] virtual const Vector* anchor() const { return nullptr; }
  /// The part of `upper_bound` that is the oracles' declared error. The cuts are lowered by the
  /// same errors, so the gap holds this amount twice.
  [[nodiscard]] virtual double declared_error() const { return 0; }

  /// A lower bound from the cuts and their multipliers, for a model that knows a better way to one
  /// than the central path's own.
  [[nodiscard]] virtual std::optional<double> lower_bound(const OuterModel& /*outer*/) {
    return std::nullopt;
  }
  [[nodiscard]] virtual bool finished(double lower_bound) const = 0;
};

}  // namespace dsfm::convex
