#include "lovasz/corral.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "support/numbers.hpp"
#include "support/tolerances.hpp"
#include "support/views.hpp"

namespace dsfm {
namespace {

using convex::add_scaled;
using convex::dot;

}  // namespace

Corral::Corral(std::vector<double> offset, std::vector<std::vector<int>> coordinates)
    : offset_(std::move(offset)),
      coordinates_(std::move(coordinates)),
      magnitudes_(offset_.size(), 0.0) {}

double Corral::rounding(int coordinate) const {
  const auto polytopes = static_cast<double>(coordinates_.size());
  return 4 * epsilon * (polytopes * magnitudes_[coordinate] + std::abs(offset_[coordinate]));
}

std::vector<double> Corral::products_with(std::span<const double> vector) const {
  std::vector<std::vector<double>> gathered(coordinates_.size());
  for (std::size_t p = 0; p < gathered.size(); ++p) {
    gathered[p].reserve(coordinates_[p].size());
    for (const int i : coordinates_[p]) gathered[p].push_back(vector[i]);
  }
  std::vector<double> products;
  products.reserve(vertices_.size() + 1);
  for (const Vertex& vertex : vertices_)
    products.push_back(dot(vertex.entries, gathered[vertex.polytope]));
  return products;
}

void Corral::add(Vertex vertex, double least_pivot_share) {
  std::vector<double> spread(offset_.size(), 0.0);
  const std::vector<int>& coordinates = coordinates_[vertex.polytope];
  for (std::size_t i = 0; i < coordinates.size(); ++i) {
    spread[coordinates[i]] = vertex.entries[i];
    magnitudes_[coordinates[i]] =
        std::max(magnitudes_[coordinates[i]], std::abs(vertex.entries[i]));
  }
  std::vector<double> column = products_with(spread);
  if (!cycles_.add(vertex.polytope, column, dot(vertex.entries, vertex.entries), least_pivot_share,
                   work_))
    return;
  cycles_.weight(vertices_.size()) = vertex.weight;
  vertices_.push_back(std::move(vertex));
}

void Corral::place_point() {
  assert(cycles_.size() == vertices_.size());
  cycles_.normalize(work_);
  std::vector<std::vector<double>> parts;
  parts.reserve(coordinates_.size());
  for (const std::vector<int>& coordinates : coordinates_)
    parts.emplace_back(coordinates.size(), 0.0);
  for (std::size_t j = 0; Vertex & vertex : vertices_) {
    vertex.weight = cycles_.weight(j++);
    add_scaled(parts[vertex.polytope], vertex.weight, vertex.entries);
  }
  point_ = offset_;
  for (std::size_t p = 0; p < parts.size(); ++p) {
    for (std::size_t i = 0; i < parts[p].size(); ++i) point_[coordinates_[p][i]] += parts[p][i];
  }
}

void Corral::start(std::vector<Vertex> vertices) {
  double lift = dot(offset_, offset_);
  for (const Vertex& vertex : vertices) lift = std::max(lift, dot(vertex.entries, vertex.entries));
  lift /= static_cast<double>(offset_.size());
  cycles_ = MinorCycles<true>(static_cast<int>(coordinates_.size()), lift > 0 ? lift : 1);
  for (Vertex& vertex : vertices) add(std::move(vertex), tolerance::weak_pivot);
  place_point();
}

bool Corral::approach(std::vector<Vertex> vertices) {
  if (point_.empty()) {
    start(std::move(vertices));
  } else {
    for (Vertex& vertex : vertices) add(std::move(vertex), tolerance::corral_pivot);
  }
  std::vector<double> gradient = products_with(point_);
  cycles_.descend(gradient, work_, [&](std::size_t j) {
    vertices_.erase(vertices_.begin() + static_cast<std::ptrdiff_t>(j));
  });
  place_point();
  // Progress is measured against the least distance so far, because rounding can make the distance
  // rise and fall for ever.
  const double squared = dot(point_, point_);
  return squared < (1 - 2 * tolerance::short_sum) *
                       std::exchange(least_squared_, std::min(least_squared_, squared));
}

}  // namespace dsfm
