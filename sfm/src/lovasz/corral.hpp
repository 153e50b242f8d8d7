// The inner loop of Wolfe's minimum-norm-point method ("Finding the nearest point in a polytope"),
// for a sum of polytopes. It keeps a few vertices of each, and the point nearest the origin among
//   offset + Σ (a convex combination of one polytope's vertices).
//
// With Y the vertices and E the 0/1 matrix that says which polytope each belongs to, it keeps the
// Cholesky factor of YᵀY + lift·EEᵀ. The second part changes no step that keeps each polytope's
// weights summing to 1, and makes the matrix definite. For k vertices in n dimensions, adding one
// costs O(nk) and dropping one O(k²). Each step starts from the true gradient, so rounding errors
// do not pile up.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "dsfm/basics.hpp"
#include "support/numbers.hpp"

namespace dsfm {

class Corral {
 public:
  struct Vertex {
    int polytope = 0;
    /// On that polytope's coordinates.
    std::vector<double> entries;
    /// The order of elements that it is the greedy vertex of. The corral only keeps it.
    std::shared_ptr<const std::vector<Element>> order;
    double weight = 0;
  };

  /// `coordinates` lists those on which each polytope's vertices may be nonzero.
  Corral(std::vector<double> offset, std::vector<std::vector<int>> coordinates);

  /// Takes in the vertices that can bring the point nearer, and moves it. The first call must give
  /// every polytope a vertex, and may give them weights to start from. Returns whether the point
  /// came nearer than it has ever been.
  bool approach(std::vector<Vertex> vertices);

  /// Empty before the first vertices.
  [[nodiscard]] std::span<const double> point() const { return point_; }
  /// The most that rounding can have moved a coordinate of the point.
  [[nodiscard]] double rounding(int coordinate) const;
  [[nodiscard]] std::span<const Vertex> vertices() const { return vertices_; }
  [[nodiscard]] std::span<const double> offset() const { return offset_; }
  [[nodiscard]] std::span<const int> coordinates(int polytope) const {
    return coordinates_[polytope];
  }

 private:
  void start(std::vector<Vertex> vertices);
  /// Leaves out a vertex that is affinely dependent on the others, to within this share.
  void add(Vertex vertex, double least_pivot_share);
  /// Also rotates `solved`, the solution of a system with the transposed factor.
  void drop(std::size_t index, std::vector<double>& solved);
  /// Moves to the nearest point in the hull of the vertices, and drops those it leaves unused.
  void descend(std::vector<double> gradient);
  [[nodiscard]] bool is_alone(std::size_t index) const;
  void place_point();
  /// Whether each polytope's weights are a convex combination, and the factor fits the vertices.
  [[nodiscard]] bool is_sound() const;

  /// The dot product of each vertex with a vector that has all the coordinates.
  [[nodiscard]] std::vector<double> products_with(std::span<const double> vector) const;
  /// By polytope: the mean, by weight, of a number for each vertex.
  [[nodiscard]] std::vector<double> means_of(std::span<const double> numbers) const;
  void solve_transposed(std::vector<double>& b) const;
  [[nodiscard]] std::vector<double> without_sums(std::vector<double> solved) const;

  std::vector<double> offset_;
  std::vector<std::vector<int>> coordinates_;
  std::vector<Vertex> vertices_;
  /// The upper triangular factor R, by column.
  std::vector<std::vector<double>> factor_;
  /// R⁻ᵀE, by polytope.
  std::vector<std::vector<double>> sums_;
  double lift_ = 0;
  double least_squared_ = infinity;
  std::vector<double> point_;
  std::vector<double> magnitudes_;
};

}  // namespace dsfm
