#include "tuned/condensation.hpp"

#include <algorithm>
#include <cmath>

#include "support/views.hpp"

namespace dsfm::convex {
namespace {

/// Eliminating a block's own coordinates costs about as much as one iteration on it for each of its
/// rows. So a block with more rows than this is left as it is.
constexpr std::size_t most_rows_to_condense = 64;

std::vector<char> own_coordinates(const Curvature& whole, std::size_t dimension) {
  std::vector<int> claims(dimension, 0);
  for (std::size_t block = 0; block < whole.blocks(); ++block) {
    const int claim = whole.rank(block) <= most_rows_to_condense ? 1 : 2;
    for (const int i : whole.support(block)) claims[i] += claim;
  }
  std::vector<char> is_own(dimension);
  std::ranges::transform(claims, is_own.begin(), [](int count) { return count <= 1; });
  return is_own;
}

void gather_into(std::vector<double>& local, const Vector& x, std::span<const int> support) {
  local.resize(support.size());
  for (std::size_t i = 0; i < support.size(); ++i) local[i] = x[support[i]];
}

}  // namespace

void Condensation::divide(const Curvature& whole, const std::vector<char>& is_own) {
  is_own_ = is_own;
  shared_coordinates_.clear();
  std::vector<int> number(is_own.size());
  for (int i = 0; i < std::ssize(is_own); ++i) {
    number[i] = static_cast<int>(shared_coordinates_.size());
    if (is_own[i] == 0) shared_coordinates_.push_back(i);
  }
  own_ = shared_ = {};
  for (std::size_t block = 0; block < whole.blocks(); ++block) {
    std::vector<int> own;
    std::vector<int> shared;
    for (const int i : whole.support(block)) {
      (is_own[i] != 0 ? own : shared).push_back(is_own[i] != 0 ? i : number[i]);
    }
    own_.add_support(own);
    shared_.add_support(shared);
  }
  significant_ = shared_;
}

/// Gram-Schmidt on the rows of [I, U_P·D^(−1/2)], which keeps more digits than forming L would.
void Condensation::eliminate(const Curvature& whole, std::size_t block) {
  const std::size_t rank = whole.rank(block);
  const auto support = own_.support(block);
  const double* from = whole.rows(block).data();
  double* own = own_.rows(block).data();
  double* shared = shared_.rows(block).data();
  for (std::size_t j = 0; j < rank; ++j) {
    for (const int i : whole.support(block)) *(is_own_[i] != 0 ? own : shared)++ = *from++;
  }
  if (support.empty()) return;

  std::vector<double> roots(support.size());
  for (std::size_t i = 0; i < roots.size(); ++i)
    roots[i] = std::sqrt(inverse_diagonal_[support[i]]);
  std::vector<double> identity(rank * rank, 0.0);
  const auto head = [&](std::size_t j) { return std::span(identity).subspan(j * rank, j + 1); };
  for (std::size_t j = 0; j < rank; ++j) {
    const auto w = own_.row(block, j);
    const auto v = shared_.row(block, j);
    for (std::size_t i = 0; i < w.size(); ++i) w[i] *= roots[i];
    head(j)[j] = 1;
    for (std::size_t k = 0; k < j; ++k) {
      const double along = dot(own_.row(block, k), w) + dot(head(k), head(j).first(k + 1));
      add_scaled(w, -along, own_.row(block, k));
      add_scaled(v, -along, shared_.row(block, k));
      add_scaled(head(j).first(k + 1), -along, head(k));
    }
    const double scale = 1 / std::sqrt(dot(w, w) + dot(head(j), head(j)));
    for (const auto part : {w, v, head(j)}) as_vector(part) *= scale;
  }
  for (std::size_t j = 0; j < rank; ++j) {
    as_vector(own_.row(block, j)).array() *= as_vector(std::span(roots)).array();
  }
}

void Condensation::keep_significant_rows(const Workers& workers) {
  // A row with Σ v²/D below this changes no product by more than that share. Such are the rows of
  // cuts that are far from the centre, and of terms whose coordinates have all reached their
  // bounds.
  constexpr double negligible = 0.01;
  const Vector inverse = shared_diagonal_.cwiseInverse();
  std::vector<std::vector<std::size_t>> kept(shared_.blocks());
  workers.for_each(kept.size(), Workers::grain_for(kept.size()), [&](std::size_t block) {
    const auto support = shared_.support(block);
    for (std::size_t j = 0; j < shared_.rank(block); ++j) {
      const auto v = shared_.row(block, j);
      double size = 0;
      for (std::size_t i = 0; i < v.size(); ++i) size += v[i] * v[i] * inverse[support[i]];
      if (size >= negligible) kept[block].push_back(j);
    }
  });
  significant_.shape([&](std::size_t block) { return kept[block].size(); });
  for (std::size_t block = 0; block < kept.size(); ++block) {
    auto out = significant_.rows(block).begin();
    for (const std::size_t j : kept[block]) out = std::ranges::copy(shared_.row(block, j), out).out;
  }
}

bool Condensation::prepare(const Curvature& whole, const Vector& diagonal, const Workers& workers) {
  // Unless more than one coordinate in this many is eliminated, the iterations are neither fewer
  // nor cheaper.
  constexpr int least_share = 4;
  const std::vector<char> is_own = own_coordinates(whole, diagonal.size());
  if (least_share * std::ranges::count(is_own, 1) <= diagonal.size()) return false;
  if (is_own != is_own_ || own_.blocks() != whole.blocks()) divide(whole, is_own);

  inverse_diagonal_ = diagonal.cwiseInverse();
  shared_diagonal_ = diagonal(shared_coordinates_);
  own_.shape([&](std::size_t block) { return whole.rank(block); });
  shared_.shape([&](std::size_t block) { return whole.rank(block); });
  workers.for_each(whole.blocks(), Workers::grain_for(whole.blocks()),
                   [&](std::size_t block) { eliminate(whole, block); });
  keep_significant_rows(workers);
  return true;
}

Vector Condensation::reduce(const Vector& b) const {
  Vector reduced = b(shared_coordinates_);
  std::vector<double> own;
  std::vector<double> shared;
  for (std::size_t block = 0; block < own_.blocks(); ++block) {
    gather_into(own, b, own_.support(block));
    shared.assign(shared_.width(block), 0.0);
    for (std::size_t j = 0; j < own_.rank(block); ++j) {
      add_scaled(shared, dot(own_.row(block, j), own), shared_.row(block, j));
    }
    for (std::size_t i = 0; i < shared.size(); ++i) reduced[shared_.support(block)[i]] -= shared[i];
  }
  return reduced;
}

Vector Condensation::expand(const Vector& b, const Vector& shared_solution) const {
  Vector x = b.cwiseProduct(inverse_diagonal_);
  x(shared_coordinates_) = shared_solution;
  std::vector<double> own;
  std::vector<double> shared;
  std::vector<double> yield;
  for (std::size_t block = 0; block < own_.blocks(); ++block) {
    gather_into(own, b, own_.support(block));
    gather_into(shared, shared_solution, shared_.support(block));
    yield.assign(own.size(), 0.0);
    for (std::size_t j = 0; j < own_.rank(block); ++j) {
      const auto w = own_.row(block, j);
      add_scaled(yield, dot(w, own) + dot(shared_.row(block, j), shared), w);
    }
    for (std::size_t i = 0; i < own.size(); ++i) x[own_.support(block)[i]] -= yield[i];
  }
  return x;
}

}  // namespace dsfm::convex
