// The minor cycles of Wolfe's method ("Finding the nearest point in a polytope"), for a sum of
// polytopes. They keep convex weights on a few vertices of each, and move them to where the sum is
// nearest a target. The vertices themselves stay with the caller, who gives their dot products.
//
// With Y the vertices and E the 0/1 matrix that says which polytope each belongs to, this keeps the
// Cholesky factor R of YᵀY + lift·EEᵀ. The second part changes no step that keeps each polytope's
// weights summing to 1, and makes the matrix definite. With k vertices, adding or dropping one
// costs O(k²), and so does a step. Each step starts from the true gradient, so rounding does not
// pile up.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <span>
#include <vector>

#include "model/big_vector.hpp"
#include "platform/compiler.hpp"
#include "support/views.hpp"

namespace dsfm {

/// In four sums side by side, so that it vectorizes and still rounds the same everywhere.
[[nodiscard]] inline double lane_dot(const double* a, const double* b, std::size_t size) {
  std::array<double, 4> sums{};
  std::size_t j = 0;
  for (; j + sums.size() <= size; j += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[j + lane] * b[j + lane];
  }
  for (; j < size; ++j) sums[0] += a[j] * b[j];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/// What a step writes in. Many corrals may share one, on one thread.
struct CycleWorkspace {
  RawVector<double> axes;
  RawVector<double> falls;
  RawVector<double> rotations;
};

/// One polytope needs less room and time than `Several`.
template <bool Several>
class MinorCycles {
 public:
  using Workspace = CycleWorkspace;

  /// The lift is positive, and about the square of a vertex's entries.
  explicit MinorCycles(int polytopes = 1, double lift = 1) : polytopes_(polytopes), lift_(lift) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double& weight(std::size_t j) { return numbers_[start_of(j)]; }
  [[nodiscard]] double weight(std::size_t j) const { return numbers_[start_of(j)]; }
  [[nodiscard]] int polytope(std::size_t j) const {
    return Several ? static_cast<int>(numbers_[start_of(j) + 1]) : 0;
  }
  void prefetch() const {
    platform::prefetch_start(numbers_.data(), numbers_.size() * sizeof(double));
  }

  /// Adds a vertex of no weight, given its products with the others, which are used up, and with
  /// itself. Returns false instead if it is affinely dependent on them, to within this share.
  bool add(int its_polytope, std::span<double> products, double squared, double least_pivot_share,
           Workspace& work) {
    for (std::size_t j = 0; j < size_; ++j) products[j] += polytope(j) == its_polytope ? lift_ : 0;
    solve_transposed(products);
    const double pivot = squared + lift_ - dot(products, products);
    const bool is_first = count_in(its_polytope) == 0;
    if (!is_first && !(pivot > least_pivot_share * (squared + lift_))) return false;

    const double root = std::sqrt(is_first ? std::max(pivot, lift_) : pivot);
    read_sums(work);
    // A vector's own growth would double the memory of a million small corrals.
    if (numbers_.capacity() < start_of(size_ + 1))
      numbers_.reserve(start_of(size_ + 3 + size_ / 8));
    numbers_.push_back(0);
    if (Several) numbers_.push_back(its_polytope);
    for (int p = 0; p < polytopes(); ++p)
      numbers_.push_back(((p == its_polytope ? 1 : 0) - dot(products, axis(p, work))) / root);
    numbers_.insert(numbers_.end(), products.begin(), products.end());
    numbers_.push_back(root);
    ++size_;
    return true;
  }

  /// Moves the weights to the nearest point of the hull, and calls on_drop(j) as it drops each
  /// vertex that is left unused. `gradient` has each vertex's product with the point less the
  /// target, and is used up. Rounding may leave a polytope's weights off 1.
  template <class OnDrop>
  void descend(std::span<double> gradient, Workspace& work, const OnDrop& on_drop) {
    // Each polytope's weights sum to 1, so only the differences between its vertices' gradients
    // matter. Their mean is subtracted, so that its rounding errors do not hide those differences.
    work.falls.assign(polytopes(), 0.0);
    for (std::size_t j = 0; j < size_; ++j) work.falls[polytope(j)] += weight(j) * gradient[j];
    for (std::size_t j = 0; j < size_; ++j) gradient[j] -= work.falls[polytope(j)];
    solve_transposed(gradient);
    for (;; gradient = gradient.first(size_)) {
      remove_sums(gradient, work);
      // Of the weights, on the way to the affine hull's best.
      RawVector<double>& falls = work.falls;
      falls.assign(gradient.begin(), gradient.end());
      for (std::size_t j = size_; j-- > 0;) {
        falls[j] = divide(falls[j], column(j)[j]);
        convex::add_scaled(std::span(falls).first(j), -falls[j], {column(j), j});
      }
      double length = 1;
      std::size_t blocking = size_;
      for (std::size_t j = 0; j < size_; ++j) {
        if (length * falls[j] <= weight(j) || count_in(polytope(j)) == 1) continue;
        length = weight(j) / falls[j];
        blocking = j;
      }
      for (std::size_t j = 0; j < size_; ++j)
        weight(j) = std::max(0.0, weight(j) - length * falls[j]);
      if (blocking == size_) return;
      for (double& entry : gradient) entry *= 1 - length;
      drop(blocking, work);
      rotate(gradient.data() + blocking, size_ - blocking, work);
      on_drop(blocking);
    }
  }

  /// Its weight is lost.
  void drop(std::size_t index, Workspace& work) {
    // Each later column now reaches one row below the diagonal, which a rotation clears.
    work.rotations.clear();
    read_sums(work);
    for (std::size_t j = index; j + 1 < size_; ++j) {
      double* const entries = column(j + 1);
      rotate(entries + index, j - index, work);
      const double length = std::sqrt(entries[j] * entries[j] + entries[j + 1] * entries[j + 1]);
      work.rotations.insert(work.rotations.end(), {entries[j] / length, entries[j + 1] / length});
      entries[j] = length;
      std::copy(&weight(j + 1), entries + j + 1, &weight(j));
    }
    for (int p = 0; p < polytopes(); ++p) {
      const std::span<double> sums = axis(p, work);
      rotate(&sums[index], size_ - 1 - index, work);
      for (std::size_t j = index; j + 1 < size_; ++j)
        numbers_[start_of(j) + first_sum + p] = sums[j];
    }
    numbers_.resize(start_of(--size_));
  }

  /// Makes each polytope's weights sum to 1. One with no weight at all gives it to its first
  /// vertex.
  void normalize(Workspace& work) {
    RawVector<double>& totals = work.falls;
    totals.assign(polytopes(), 0.0);
    for (std::size_t j = 0; j < size_; ++j) totals[polytope(j)] += weight(j);
    for (std::size_t j = 0; j < size_; ++j) {
      double& total = totals[polytope(j)];
      if (!(total > 0)) weight(j) = total = 1;
      weight(j) /= total;
      assert(weight(j) >= 0 && weight(j) <= 1 && column(j)[j] > 0);
    }
    assert(numbers_.size() == start_of(size_) && std::ranges::count(totals, 0.0) == 0);
  }

 private:
  static constexpr std::size_t first_sum = Several ? 2 : 1;

  [[nodiscard]] int polytopes() const { return Several ? polytopes_ : 1; }
  [[nodiscard]] std::size_t start_of(std::size_t j) const {
    return j * (first_sum + polytopes()) + j * (j + 1) / 2;
  }
  [[nodiscard]] double* column(std::size_t j) {
    return &numbers_[start_of(j) + first_sum + polytopes()];
  }

  [[nodiscard]] std::size_t count_in(int which) const {
    if (polytopes() == 1) return size_;
    std::size_t count = 0;
    for (std::size_t j = 0; j < size_; ++j) count += polytope(j) == which ? 1 : 0;
    return count;
  }

  /// In a small corral each step waits for the last one's quotient, and a reciprocal need not wait.
  [[nodiscard]] static double divide(double a, double b) { return Several ? a / b : a * (1 / b); }

  [[nodiscard]] static double dot(std::span<const double> a, std::span<const double> b) {
    return Several ? convex::dot(a, b) : lane_dot(a.data(), b.data(), a.size());
  }

  void solve_transposed(std::span<double> b) {
    for (std::size_t j = 0; j < size_; ++j)
      b[j] = divide(b[j] - dot({column(j), j}, b.first(j)), column(j)[j]);
  }

  /// Copies the columns of R⁻ᵀE to the workspace's axes.
  void read_sums(Workspace& work) const {
    work.axes.resize(size_ * polytopes());
    for (int p = 0; p < polytopes(); ++p) {
      for (std::size_t j = 0; j < size_; ++j)
        work.axes[p * size_ + j] = numbers_[start_of(j) + first_sum + p];
    }
  }
  [[nodiscard]] std::span<double> axis(int p, Workspace& work) const {
    return {work.axes.data() + p * size_, size_};
  }

  /// Leaves the part of a vector that is orthogonal to R⁻ᵀE, by Gram and Schmidt's method.
  void remove_sums(std::span<double> solved, Workspace& work) const {
    read_sums(work);
    for (int p = 0; p < polytopes(); ++p) {
      const std::span<const double> own = axis(p, work);
      const double squared = dot(own, own);
      for (int later = p + 1; later < polytopes(); ++later)
        convex::add_scaled(axis(later, work), -dot(own, axis(later, work)) / squared, own);
      convex::add_scaled(solved, -dot(own, solved) / squared, own);
    }
  }

  /// Applies the first so many of the workspace's rotations, each to an entry and the next.
  static void rotate(double* entries, std::size_t count, const Workspace& work) {
    for (std::size_t r = 0; r < count; ++r) {
      const double cosine = work.rotations[2 * r];
      const double sine = work.rotations[2 * r + 1];
      const double turned = cosine * entries[r] + sine * entries[r + 1];
      entries[r + 1] = cosine * entries[r + 1] - sine * entries[r];
      entries[r] = turned;
    }
  }

  int polytopes_;
  std::uint32_t size_ = 0;
  double lift_;
  /// For each vertex: its weight, its polytope if there are several, its row of R⁻ᵀE, and its
  /// column of R. One array keeps a small corral in a few cache lines.
  std::vector<double> numbers_;
};

}  // namespace dsfm
