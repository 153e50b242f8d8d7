// The inner loop of Wolfe's minimum-norm-point method, for a sum of polytopes. It keeps a few
// vertices of each, and the point nearest the origin among
//   offset + Σ (a convex combination of one polytope's vertices).
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "dsfm/basics.hpp"
#include "lovasz/minor_cycles.hpp"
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
  void place_point();

  /// The dot product of each vertex with a vector that has all the coordinates.
  [[nodiscard]] std::vector<double> products_with(std::span<const double> vector) const;

  std::vector<double> offset_;
  std::vector<std::vector<int>> coordinates_;
  std::vector<Vertex> vertices_;
  /// Has the weights, of which `vertices_` gets a copy after each step.
  MinorCycles<true> cycles_;
  CycleWorkspace work_;
  double least_squared_ = infinity;
  std::vector<double> point_;
  std::vector<double> magnitudes_;
};

}  // namespace dsfm
