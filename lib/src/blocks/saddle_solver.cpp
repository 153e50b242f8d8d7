#include "blocks/saddle_solver.hpp"

#include <stdexcept>
#include <utility>
#include <vector>

#include "support/numbers.hpp"
#include "support/views.hpp"

namespace dsfm::convex {
namespace {

using Coupling = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// A row's diagonal gains this share of its squared length: just enough that rounding cannot cancel
/// its pivot. A larger share takes more corrections to undo.
constexpr double added_share = 4 * epsilon;
/// The iteration takes about one correction for each direction in which the added diagonal
/// dominates. What is left after these is mended by the next Newton step.
constexpr int most_corrections = 30;

Vector saddle_product(const Coupling& coupling, const Vector& z) {
  const auto top = z.head(coupling.cols());
  const auto bottom = z.tail(coupling.rows());
  Vector product(z.size());
  product << top + coupling.transpose() * bottom, coupling * top - bottom;
  return product;
}

}  // namespace

bool SaddleSolver::factorize(const Coupling& coupling) {
  const auto columns = static_cast<int>(coupling.cols());
  Vector diagonal = Vector::Ones(columns + coupling.rows());
  std::vector<Eigen::Triplet<double>> entries;
  for (int row = 0; row < coupling.rows(); ++row) {
    diagonal[columns + row] = -1;
    for (Coupling::InnerIterator entry(coupling, row); entry; ++entry) {
      diagonal[columns + row] -= added_share * entry.value() * entry.value();
      entries.emplace_back(columns + row, entry.col(), entry.value());
      entries.emplace_back(entry.col(), columns + row, entry.value());
    }
  }
  for (int i = 0; i < diagonal.size(); ++i) entries.emplace_back(i, i, diagonal[i]);
  Eigen::SparseMatrix<double> matrix(diagonal.size(), diagonal.size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  if (!ldlt_) {
    const Pattern pattern{{matrix.outerIndexPtr(), matrix.outerIndexPtr() + matrix.cols() + 1},
                          {matrix.innerIndexPtr(), matrix.innerIndexPtr() + matrix.nonZeros()}};
    auto plan = plan_elimination(pattern);
    if (!plan) throw std::length_error("the equations' factorization would not fit in memory");
    ldlt_.emplace(std::move(*plan));
  }
  // Elimination only moves a pivot away from zero, so each diagonal entry is also the least
  // magnitude that its pivot may have.
  return ldlt_->factorize({matrix.valuePtr(), static_cast<std::size_t>(matrix.nonZeros())},
                          as_span(diagonal), workers_, deadline_);
}

std::optional<Vector> SaddleSolver::solve(const Coupling& coupling, const Vector& right_side,
                                          double accuracy) {
  if (!factorize(coupling)) return std::nullopt;
  Vector solution = Vector::Zero(right_side.size());
  Vector residual = right_side;
  // The matrix maps each correction to its image, and the images are orthonormal.
  std::vector<Vector> corrections;
  std::vector<Vector> images;
  do {
    Vector correction = residual;
    ldlt_->solve(as_span(correction));
    Vector image = saddle_product(coupling, correction);
    for (std::size_t i = 0; i < images.size(); ++i) {
      const double overlap = images[i].dot(image);
      image -= overlap * images[i];
      correction -= overlap * corrections[i];
    }
    const double length = image.norm();
    if (!(length > 0)) break;
    images.emplace_back(image / length);
    corrections.emplace_back(correction / length);
    const double gain = images.back().dot(residual);
    solution += gain * corrections.back();
    residual -= gain * images.back();
  } while (residual.norm() > accuracy && std::ssize(images) < most_corrections);
  return solution;
}

}  // namespace dsfm::convex
