// Algorithm 1 of Dong, Jiang, Lee, Padmanabhan and Ye. Each block has an inner set K_in, which lies
// inside its true set, and an outer set K_out, which contains it. x stays in the inner sets and
// moves towards x*_out, the centre of the outer sets. A block's oracle is asked only when x*_out is
// far outside that block's inner set. Then a yes enlarges the inner set by much, and a no shrinks
// the outer set by much.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "blocks/separator.hpp"
#include "reference/entropic_centroid.hpp"
#include "reference/universal_barrier.hpp"

namespace dsfm::convex {

/// What the paper lists as the algorithm's input.
struct AlgorithmInput {
  /// c, A and b, and the boxes that K_out starts from.
  LinearPart linear;
  /// Further faces of K_out, by block.
  std::vector<std::vector<Face>> faces;
  /// The corners of K_in, by block.
  std::vector<Matrix> corners;
  /// Inside K_in, with A·x = b.
  Vector x;
  /// The oracles. Returns the reason to stop if the question was not answered.
  std::function<std::optional<Status>(Separation&)> separate;
};

class Algorithm1 {
 public:
  Algorithm1(AlgorithmInput input, const RunContext& context);
  Algorithm1(const Algorithm1&) = delete;
  Algorithm1& operator=(const Algorithm1&) = delete;
  ~Algorithm1() = default;

  /// Runs the loop until c·x <= c·x*_out + 4m/t, where the paper either ends or raises t. Returns
  /// the reason to stop if it could not get there.
  [[nodiscard]] std::optional<Status> catch_up();
  void raise_t();
  /// Multiplies the cost of the last coordinates by the factor by which t would rise.
  void raise_cost_of_last(Eigen::Index count);

  [[nodiscard]] const Vector& x() const { return input_.x; }
  [[nodiscard]] const Vector& centroid() const { return centroid_; }
  [[nodiscard]] const Vector& cost() const { return input_.linear.cost; }
  [[nodiscard]] double t() const { return t_; }

 private:
  [[nodiscard]] std::optional<std::size_t> block_to_query() const;
  [[nodiscard]] std::optional<Status> query(std::size_t block);
  void move_x();
  [[nodiscard]] double long_step(const Vector& direction) const;
  [[nodiscard]] double growth() const;
  void retilt();

  AlgorithmInput input_;
  const LinearPart& linear_ = input_.linear;
  const RunContext& context_;
  double m_;
  double t_;
  double first_t_ = t_;
  EntropicCentroid outer_;
  std::vector<UniversalBarrier> inner_;
  Vector centroid_;  // x*_out
};

/// Throws std::length_error, with the sizes, if sampling would take too long.
void check_reference_size(const LinearPart& linear);

}  // namespace dsfm::convex
