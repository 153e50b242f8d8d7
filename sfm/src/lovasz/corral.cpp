#include "lovasz/corral.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

#include "support/numbers.hpp"
#include "support/views.hpp"

namespace dsfm {
namespace {

using convex::add_scaled;
using convex::dot;

/// A pivot under this share of its diagonal entry is rounding noise.
constexpr double noisy_pivot = 8 * epsilon;
/// A stricter limit for the first vertices. They may be restrictions of vertices with more
/// coordinates, which are often linearly dependent, and losing a nearly dependent one costs little.
constexpr double weak_pivot = 1e-11;

struct Rotation {
  double cosine;
  double sine;

  void apply(double& a, double& b) const {
    const double turned = cosine * a + sine * b;
    b = cosine * b - sine * a;
    a = turned;
  }
};

}  // namespace

Corral::Corral(std::vector<double> offset, std::vector<std::vector<int>> coordinates)
    : offset_(std::move(offset)),
      coordinates_(std::move(coordinates)),
      sums_(coordinates_.size()),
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

std::vector<double> Corral::means_of(std::span<const double> numbers) const {
  std::vector<double> means(coordinates_.size(), 0.0);
  for (std::size_t j = 0; j < vertices_.size(); ++j)
    means[vertices_[j].polytope] += vertices_[j].weight * numbers[j];
  return means;
}

void Corral::solve_transposed(std::vector<double>& b) const {
  for (std::size_t j = 0; j < b.size(); ++j)
    b[j] = (b[j] - dot(std::span(factor_[j]).first(j), std::span(b).first(j))) / factor_[j][j];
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
  for (std::size_t j = 0; j < column.size(); ++j)
    column[j] += vertices_[j].polytope == vertex.polytope ? lift_ : 0;
  solve_transposed(column);
  const double diagonal = dot(vertex.entries, vertex.entries) + lift_;
  const double pivot = diagonal - dot(column, column);
  const bool is_first = std::ranges::count(vertices_, vertex.polytope, &Vertex::polytope) == 0;
  if (!is_first && !(pivot > least_pivot_share * diagonal)) return;

  const double root = std::sqrt(is_first ? std::max(pivot, lift_) : pivot);
  for (int p = 0; p < std::ssize(sums_); ++p)
    sums_[p].push_back(((p == vertex.polytope ? 1 : 0) - dot(column, sums_[p])) / root);
  column.push_back(root);
  factor_.push_back(std::move(column));
  vertices_.push_back(std::move(vertex));
}

void Corral::drop(std::size_t index, std::vector<double>& solved) {
  vertices_.erase(vertices_.begin() + static_cast<std::ptrdiff_t>(index));
  factor_.erase(factor_.begin() + static_cast<std::ptrdiff_t>(index));
  // Each later column now reaches one row below the diagonal, which a rotation clears.
  std::vector<Rotation> rotations;
  const auto rotate = [&](std::vector<double>& column) {
    for (std::size_t r = 0; r < rotations.size(); ++r)
      rotations[r].apply(column[index + r], column[index + r + 1]);
  };
  for (std::size_t j = index; j < factor_.size(); ++j) {
    std::vector<double>& column = factor_[j];
    rotate(column);
    const double length = std::sqrt(column[j] * column[j] + column[j + 1] * column[j + 1]);
    rotations.push_back({column[j] / length, column[j + 1] / length});
    column[j] = length;
    column.pop_back();
  }
  for (std::vector<double>& sum : sums_) {
    rotate(sum);
    sum.pop_back();
  }
  rotate(solved);
  solved.pop_back();
}

/// The part of a vector that is orthogonal to R⁻ᵀE, by Gram and Schmidt's method.
std::vector<double> Corral::without_sums(std::vector<double> solved) const {
  std::vector<std::vector<double>> axes = sums_;
  for (std::size_t p = 0; p < axes.size(); ++p) {
    const double squared = dot(axes[p], axes[p]);
    for (std::size_t later = p + 1; later < axes.size(); ++later)
      add_scaled(axes[later], -dot(axes[p], axes[later]) / squared, axes[p]);
    add_scaled(solved, -dot(axes[p], solved) / squared, axes[p]);
  }
  return solved;
}

void Corral::descend(std::vector<double> gradient) {
  // Each polytope's weights sum to 1, so only the differences between its vertices' gradients
  // matter. Their mean is subtracted, so that its rounding errors do not hide those differences.
  const std::vector<double> means = means_of(gradient);
  for (std::size_t j = 0; j < gradient.size(); ++j) gradient[j] -= means[vertices_[j].polytope];
  solve_transposed(gradient);
  for (;;) {
    gradient = without_sums(std::move(gradient));
    std::vector<double> falls = gradient;  // Of the weights, on the way to the affine hull's best.
    for (std::size_t j = falls.size(); j-- > 0;) {
      falls[j] /= factor_[j][j];
      add_scaled(std::span(falls).first(j), -falls[j], factor_[j]);
    }
    double length = 1;
    std::size_t blocking = falls.size();
    for (std::size_t j = 0; j < falls.size(); ++j) {
      if (length * falls[j] <= vertices_[j].weight || is_alone(j)) continue;
      length = vertices_[j].weight / falls[j];
      blocking = j;
    }
    for (std::size_t j = 0; j < falls.size(); ++j)
      vertices_[j].weight = std::max(0.0, vertices_[j].weight - length * falls[j]);
    if (blocking == falls.size()) return;
    for (double& entry : gradient) entry *= 1 - length;
    drop(blocking, gradient);
  }
}

bool Corral::is_alone(std::size_t index) const {
  return std::ranges::count(vertices_, vertices_[index].polytope, &Vertex::polytope) == 1;
}

void Corral::place_point() {
  std::vector<double> totals = means_of(std::vector(vertices_.size(), 1.0));
  std::vector<std::vector<double>> parts;
  parts.reserve(coordinates_.size());
  for (const std::vector<int>& coordinates : coordinates_)
    parts.emplace_back(coordinates.size(), 0.0);
  for (Vertex& vertex : vertices_) {
    // A polytope with no weight at all gives it to its first vertex.
    double& total = totals[vertex.polytope];
    if (!(total > 0)) vertex.weight = total = 1;
    vertex.weight /= total;
    add_scaled(parts[vertex.polytope], vertex.weight, vertex.entries);
  }
  point_ = offset_;
  for (std::size_t p = 0; p < parts.size(); ++p) {
    for (std::size_t i = 0; i < parts[p].size(); ++i) point_[coordinates_[p][i]] += parts[p][i];
  }
}

bool Corral::is_sound() const {
  bool sound = factor_.size() == vertices_.size();
  for (std::size_t j = 0; sound && j < vertices_.size(); ++j)
    sound = vertices_[j].weight >= 0 && factor_[j].size() == j + 1 && factor_[j][j] > 0;
  const std::vector<double> totals = means_of(std::vector(vertices_.size(), 1.0));
  for (std::size_t p = 0; sound && p < totals.size(); ++p)
    sound = std::abs(totals[p] - 1) < 1e-9 && sums_[p].size() == vertices_.size();
  return sound;
}

void Corral::start(std::vector<Vertex> vertices) {
  for (const Vertex& vertex : vertices)
    lift_ = std::max(lift_, dot(vertex.entries, vertex.entries));
  lift_ = std::max(lift_, dot(offset_, offset_)) / static_cast<double>(offset_.size());
  if (lift_ == 0) lift_ = 1;
  for (Vertex& vertex : vertices) add(std::move(vertex), weak_pivot);
  place_point();
}

bool Corral::approach(std::vector<Vertex> vertices) {
  if (point_.empty()) {
    start(std::move(vertices));
  } else {
    for (Vertex& vertex : vertices) add(std::move(vertex), noisy_pivot);
  }
  descend(products_with(point_));
  place_point();
  assert(is_sound());
  // Progress is measured against the least distance so far, because rounding can make the distance
  // rise and fall for ever.
  const double squared = dot(point_, point_);
  return squared <
         (1 - noisy_pivot) * std::exchange(least_squared_, std::min(least_squared_, squared));
}

}  // namespace dsfm
