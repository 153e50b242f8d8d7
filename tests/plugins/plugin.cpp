// Built twice, as two shared objects that each hold a copy of the library.
#include "plugins/plugin.hpp"

extern "C" DSFM_API const dsfm::test::Plugin* dsfm_test_plugin() {
  using dsfm::Problem;
  static const dsfm::test::Plugin plugin{
      .make = [](int elements) { return Problem(elements); },
      .add_terms =
          [](Problem& problem) {
            problem.add_modular({-3, 1, 0.5, 0});
            problem.require(0, 1);
            problem.add_cut({{1, 2, 0.75}});
            problem.add_hyperedge({0, 1, 2}, 0.25, {dsfm::Penalty::Kind::sqrt});
            problem.add_table({0, 2, 3}, {0, 0, 0, 0, 1, 1, 1, 0.5});
          },
      .add_table =
          [](Problem& problem, dsfm::List<double> values) {
            problem.add_table({2, 3}, values);
          },
      .add_black_box =
          [](Problem& problem, int& calls) {
            problem.add_term({0, 3}, [&calls](const dsfm::Subset& set) {
              ++calls;
              return set.size() == 1 ? 0.125 : 0;
            });
          },
      .minimize =
          [](const Problem& problem) {
            return dsfm::minimize(problem, {.threads = 1, .certificate = true});
          },
      .verify = dsfm::verify};
  return &plugin;
}
