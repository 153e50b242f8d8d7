// Terms scale · ln det K[S, S], for a positive definite K.
#include <fmt/core.h>

#include <Eigen/Cholesky>
#include <cmath>
#include <vector>

#include "model/problem_data.hpp"
#include "model/rows.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

using Matrix = Eigen::MatrixXd;

class LogDeterminants final : public Family {
 public:
  static constexpr FamilyKind tag{"log-determinants"};
  [[nodiscard]] FamilyKind kind() const override { return tag; }

  void add(TermId id, std::span<const Element> elements, Matrix kernel, double scale) {
    supports_.add(elements);
    terms_.push_back({id, std::move(kernel), scale});
  }

  [[nodiscard]] std::size_t size() const override { return terms_.size(); }
  [[nodiscard]] std::span<const Element> support(std::size_t term) const override {
    return supports_[term];
  }
  [[nodiscard]] double value(std::size_t term, const Cursor& set) const override {
    return 2 * terms_[term].scale * cholesky(term, set.members()).diagonal().array().log().sum();
  }

  /// The pivots of one Cholesky factorization are the ratios of successive determinants.
  void values_along(std::size_t term, Chain chain, std::span<double> values) const override {
    const Matrix factor = cholesky(term, chain.order);
    double sum = 0;
    for (std::size_t j = 0; j <= chain.order.size(); ++j) {
      if (j >= chain.first) values[j - chain.first] = 2 * terms_[term].scale * sum;
      if (j < chain.order.size()) sum += std::log(factor.diagonal()[static_cast<Eigen::Index>(j)]);
    }
  }

  /// The marginals are the diagonals of the first set's Schur complement, and of its inverse.
  void marginals(std::size_t term, Chain chain, std::span<double> largest,
                 std::span<double> smallest) const override {
    const auto free = static_cast<Eigen::Index>(chain.sets() - 1);
    const Matrix factor = cholesky(term, chain.order).bottomRightCorner(free, free);
    const Matrix inverse =
        factor.triangularView<Eigen::Lower>().solve(Matrix::Identity(free, free));
    for (Eigen::Index j = 0; j < free; ++j) {
      largest[j] = terms_[term].scale * std::log(factor.row(j).squaredNorm());
      smallest[j] = -terms_[term].scale * std::log(inverse.col(j).squaredNorm());
    }
  }

  [[nodiscard]] TermView view(std::size_t term) const override {
    const auto& [id, kernel, scale] = terms_[term];
    return {.kind = TermView::Kind::logdet,
            .elements = supports_[term],
            .weight = scale,
            .numbers = std::span(kernel.data(), kernel.size()),
            .id = id};
  }
  [[nodiscard]] std::optional<TermId> trace(std::size_t term,
                                            std::vector<int>& /*order*/) const override {
    return terms_[term].id;
  }

 private:
  struct Term {
    TermId id;
    Matrix kernel;
    double scale;
  };

  [[nodiscard]] Matrix cholesky(std::size_t term, std::span<const int> order) const {
    const Eigen::Map<const Eigen::VectorXi> rows(order.data(), std::ssize(order));
    const Eigen::LLT<Matrix> factorization(Matrix(terms_[term].kernel(rows, rows)));
    if (factorization.info() != Eigen::Success) {
      throw TermError(terms_[term].id, "the matrix is singular to working precision");
    }
    return factorization.matrixL();
  }

  Rows<Element> supports_;
  std::vector<Term> terms_;
};

}  // namespace

TermId Problem::add_logdet(List<Element> elements, List<double> matrix, double scale) {
  data_->checks.support(elements);
  data_->checks.count("matrix entries", matrix.size(), elements.size() * elements.size());
  for (const double entry : matrix) data_->checks.number("a matrix entry", entry);
  data_->checks.weight("the scale", scale);

  const Eigen::Index size = std::ssize(elements);
  Matrix kernel = Eigen::Map<const Matrix>(matrix.data(), size, size);
  for (Eigen::Index i = 0; i < size; ++i) {
    for (Eigen::Index j = 0; j < i; ++j) {
      const double allowance =
          tolerance::black_box * std::sqrt(std::abs(kernel(i, i) * kernel(j, j)));
      if (std::abs(kernel(i, j) - kernel(j, i)) > allowance) {
        data_->checks.fail(fmt::format("the matrix is not symmetric at row {}, column {}", i, j));
      }
      kernel(i, j) = kernel(j, i) = (kernel(i, j) + kernel(j, i)) / 2;
    }
  }
  if (Eigen::LLT<Matrix>(kernel).info() != Eigen::Success) {
    data_->checks.fail("the matrix is not positive definite");
  }
  data_->model.family<LogDeterminants>().add(data_->checks.next_term(), elements, std::move(kernel),
                                             scale);
  return data_->checks.accept();
}

}  // namespace dsfm
