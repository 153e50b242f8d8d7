#include <cmath>
#include <cstdlib>
#include <dsfm/convex/minimize.hpp>
#include <dsfm/dsfm.hpp>

int main() try {
  dsfm::Problem sets(2);
  sets.add_modular({-3, 1});
  sets.add_term({0, 1}, [](const dsfm::Subset& set) { return std::sqrt(set.size()); });

  using dsfm::convex::Vector;
  dsfm::convex::Problem vectors(dsfm::convex::Box{Vector::Zero(2), Vector::Ones(2)});
  vectors.add_linear(Eigen::Vector2d(-1, 1));

  const bool right = dsfm::minimize(sets).value == -2 &&
                     std::abs(dsfm::convex::minimize(vectors).value + 1) < 1e-5;
  return right ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (...) {
  return EXIT_FAILURE;
}
