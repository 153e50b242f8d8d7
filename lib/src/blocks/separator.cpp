#include "blocks/separator.hpp"

#include <fmt/core.h>

#include <cmath>

#include "blocks/as_terms.hpp"
#include "support/hull_bound.hpp"
#include "support/tolerances.hpp"
#include "support/views.hpp"

namespace dsfm::convex {
Separator::Separator(const BlockProgram& program, RunContext& context)
    : program_(program),
      context_(context),
      as_terms_(as_terms(program)),
      accepted_(program.blocks().size()) {}

std::optional<Status> Separator::ask(std::span<Separation> batch) {
  std::vector<Vector> normals;
  std::vector<Query> queries;
  normals.reserve(batch.size());
  for (const Separation& asked : batch) {
    queries.push_back(
        {asked.block, as_span(asked.point), as_span(normals.emplace_back(asked.point.size()))});
  }
  if (const auto stop = context_.ask(as_terms_, queries)) return stop;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (queries[i].value > 0) {
      const double depth = (queries[i].value - 1) * program_.blocks()[batch[i].block].outer_radius;
      batch[i].cut = Face{normals[i], normals[i].dot(batch[i].point) - depth};
    }
    record(batch[i]);
  }
  return std::nullopt;
}

void Separator::record(const Separation& answer) {
  const double radius = program_.blocks()[answer.block].outer_radius;
  const auto dimension = static_cast<std::size_t>(answer.point.size());
  std::vector<double>& points = accepted_[answer.block];
  if (answer.cut) {
    for (std::size_t at = 0; at < points.size(); at += dimension) {
      if (dot(as_span(answer.cut->normal), std::span(points).subspan(at, dimension)) >
          answer.cut->offset + tolerance::black_box * radius) {
        throw OracleError(answer.block,
                          "the set is not convex, or a halfspace is wrong: it cuts off a point "
                          "that was accepted");
      }
    }
    return;
  }
  if (answer.point.norm() > radius * (1 + tolerance::black_box)) {
    throw OracleError(
        answer.block,
        fmt::format("the outer radius {} is too small: the set has a point at distance {}", radius,
                    answer.point.norm()));
  }
  if (points.size() == hull_points_kept(dimension) * dimension) {
    points.erase(points.begin(), points.begin() + answer.point.size());
  }
  points.insert(points.end(), answer.point.begin(), answer.point.end());
}

bool Separator::is_known_inside(std::size_t block, const Vector& point, double clearance) const {
  if (clearance < tolerance::black_box * program_.blocks()[block].outer_radius) return false;
  if (static_cast<std::size_t>(point.size()) > widest_hull) return false;
  const std::vector<double> zeros(accepted_[block].size() / point.size(), 0.0);
  return std::isfinite(hull_bound(accepted_[block], zeros, as_span(point)));
}

void Separator::check_inner_radius(std::size_t block, double at_most) const {
  const Block& held = program_.blocks()[block];
  // A bound that has overflowed to NaN proves nothing.
  if (!(at_most < held.inner_radius - tolerance::black_box * held.outer_radius)) return;
  throw OracleError(
      block,
      fmt::format(
          "the set holds no ball of the inner radius {} within the outer radius {}: it is empty or "
          "thinner, or lies further out",
          held.inner_radius, held.outer_radius));
}

}  // namespace dsfm::convex
