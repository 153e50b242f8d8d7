// A stranger's program. It uses Eigen for work of its own, and may be built for its own processor.
#include <Eigen/Cholesky>
#include <cmath>
#include <cstdlib>
#include <dsfm/convex/block_program.hpp>
#include <dsfm/dsfm.hpp>

namespace {

bool minimizes_sets() {
  // The library factorizes with the same template.
  const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(2, 2);
  const Eigen::MatrixXd kernel = Eigen::LDLT<Eigen::MatrixXd>(identity).matrixL();
  dsfm::Problem sets(2);
  sets.add_modular({-3, 1});
  sets.add_logdet({0, 1}, std::span(kernel.data(), kernel.size()));
  sets.add_term({0, 1}, [](const dsfm::Subset& set) { return std::sqrt(set.size()); });
  return dsfm::minimize(sets, {.engine = dsfm::Engine::oracle}).value == -2;
}

bool minimizes_vectors(dsfm::convex::Engine engine) {
  using namespace dsfm::convex;
  const auto in_disc = [](ConstVectorRef x) {
    return x.norm() <= 1 ? std::nullopt : std::optional(Halfspace{x});
  };
  BlockProgram program;
  program.add_block({Vector{{3, 4}}, in_disc, 1, 1});
  const Vector point = minimize(program, {.engine = engine}).point;
  return std::abs(3 * point[0] + 4 * point[1] + 5) < 1e-4;
}

}  // namespace

int main() try {
  using enum dsfm::convex::Engine;
  return minimizes_sets() && minimizes_vectors(tuned) && minimizes_vectors(reference)
             ? EXIT_SUCCESS
             : EXIT_FAILURE;
} catch (...) {
  return EXIT_FAILURE;
}
