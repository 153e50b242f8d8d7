// One black box on the whole ground set, or a few of them.
#include "generators/wide_terms.hpp"

#include <algorithm>
#include <cmath>

#include "dsfm/dsfm.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

/// The whole of `inner` as one black box, on the elements from `first` on.
void add_hidden(Problem& problem, int first, const Problem& inner, TermOptions options = {}) {
  options.chain = [inner](std::span<const int> order, std::span<double> values) {
    std::vector<double> x(inner.elements(), 0.0);
    for (std::size_t j = 0; j < order.size(); ++j)
      x[order[j]] = static_cast<double>(order.size() - j);
    const std::vector<double> marginals = greedy_vertex(inner, x);
    values[0] = inner.value({});
    for (std::size_t j = 0; j < order.size(); ++j) values[j + 1] = values[j] + marginals[order[j]];
  };
  const auto function = [inner](const Subset& set) {
    return inner.value(std::vector(set.begin(), set.end()));
  };
  problem.add_term(range(first, inner.elements()), function, options);
}

void check_proved(const Problem& problem, const Result& result) {
  CHECK(result.status == Status::optimal);
  const Verdict verdict = verify(problem, result.certificate.value());
  INFO(verdict.fault);
  REQUIRE(verdict.accepted);
  CHECK(verdict.value - verdict.lower_bound <= 3e-6 * std::max(1.0, std::abs(result.value)));
}

TEST_CASE("the usual benchmarks for one black box are proved") {
  for (const generators::WideKind& kind : generators::wide_kinds) {
    for (std::uint64_t seed = 0; seed < 3; ++seed) {
      INFO(kind.name, ", seed ", seed);
      const Problem problem = kind.make(100, seed).problem();
      const Result result = minimize(problem, {.certificate = true});
      check_proved(problem, result);
      CHECK(result.evaluations <= 3 * 100 * 100 + std::ssize(result.certificate->orderings) * 101);
    }
  }
}

TEST_CASE("a wide black box has the minimizer that flow finds for its terms") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    INFO("seed ", seed);
    const Regime regime =
        std::array{Regime::reals, Regime::ties, Regime::integers, Regime::decimals}.at(seed % 4);
    const Problem inner = flow_problem(seed, 60, regime);
    Problem problem(60);
    add_hidden(problem, 0, inner);
    const Options options{.minimizer = seed % 8 < 4 ? Minimizer::smallest : Minimizer::largest,
                          .threads = 1,
                          .certificate = seed % 3 == 0};
    const Result result = minimize(problem, options);
    CHECK(result.set == minimize(inner, options).set);
    CHECK(result.status == Status::optimal);
    if (options.certificate) check_proved(problem, result);
  }
}

TEST_CASE("a wide black box with heavy weights beside light ones is solved") {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    INFO("seed ", seed);
    const Problem inner =
        flow_problem(seed, 50, seed % 2 == 0 ? Regime::heavy : Regime::big_integers);
    Problem problem(50);
    problem.add_term(range(0, 50), [&](const Subset& set) {
      return inner.value(std::vector(set.begin(), set.end()));
    });
    const Result result = minimize(problem, {.threads = 1});
    CHECK(result.status == Status::optimal);
    CHECK(result.value == doctest::Approx(minimize(inner).value).epsilon(1e-6));
  }
}

TEST_CASE("a few wide black boxes that overlap are proved, beside built-in terms and constraints") {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    INFO("seed ", seed);
    Problem problem(300);
    for (int term = 0; term < 3; ++term)
      add_hidden(problem, 70 * term, flow_problem(3 * seed + term, 160, Regime::integers));
    add_grid_cut(problem, {1, 100}, {0, 1}, {}, 2.5);
    problem.add_hyperedge(range(100, 200), 0.5, {Penalty::Kind::sqrt});
    problem.require(7, 250);
    problem.include(20);
    check_proved(problem, minimize(problem, {.certificate = true}));
    const Result one = minimize(problem, {.threads = 1});
    const Result many = minimize(problem, {.threads = 4});
    CHECK(one.set == many.set);
    CHECK(one.calls == many.calls);
  }
}

TEST_CASE("components are solved apart, each at the cost that it has alone") {
  const Problem first = flow_problem(1, 80, Regime::reals);
  const Problem second = flow_problem(2, 200, Regime::reals);
  Problem alone(80);
  add_hidden(alone, 0, first);
  Problem both(280);
  add_hidden(both, 0, first);
  add_hidden(both, 80, second);
  const Result result = minimize(both, {.threads = 3});
  CHECK(result.value == doctest::Approx(minimize(first).value + minimize(second).value));
  CHECK(result.calls[0] == minimize(alone).calls[0]);
}

TEST_CASE("a wide search that is cut short has a true bound, and a certificate of one") {
  const Problem problem = generators::genrmf_long(100, 1).problem();
  const double minimum = minimize(problem).value;
  for (std::int64_t limit = 300; limit < 4000; limit += 450) {
    const Result result = minimize(problem, {.max_evaluations = limit});
    CHECK(result.status == Status::evaluation_limit);
    CHECK(result.evaluations <= limit);
    CHECK(result.value == problem.value(result.set));
    CHECK(std::isfinite(result.lower_bound));
    CHECK(result.lower_bound <= minimum);
    const Result proved = minimize(problem, {.max_evaluations = limit, .certificate = true});
    CHECK(verify(problem, proved.certificate.value()).accepted);
  }
}

TEST_CASE("a wide black box that is not submodular is found out") {
  const generators::WideProblem cut = generators::erdos_renyi(80, 1);
  Problem problem(80);
  problem.add_term(range(0, 80), [function = cut.function()](const Subset& set) {
    return function(set) + (set.size() % 2 == 1 && set.contains(3) ? 5000 : 0);
  });
  check_error<NotSubmodular>("term 0: not submodular: adding", [&] { return minimize(problem); });
}

TEST_CASE("calls are reported by term, apart from the built-in terms' evaluations") {
  Problem problem(40);
  add_grid_cut(problem, {1, 40}, {0, 1}, {}, 0.3);
  std::vector<std::int64_t> calls(4, 0);
  for (const int term : {1, 2}) {
    problem.add_term(range(10 * term, 15), [&calls, term](const Subset& set) {
      ++calls[term];
      return std::sqrt(set.size());
    });
  }
  problem.add_modular(std::vector(40, -0.2));
  const Result result = minimize(problem, {.engine = Engine::oracle});
  CHECK(result.calls == calls);
  CHECK(result.evaluations > calls[1] + calls[2]);
  CHECK(minimize(Problem(3)).calls.empty());
}

TEST_CASE("a declared granularity or an absolute tolerance ends the run sooner") {
  for (const double unit : {1.0, 0.01}) {
    std::int64_t saved = 0;
    for (std::uint64_t seed = 0; seed < 12; ++seed) {
      const int n = seed % 2 == 0 ? 40 : 70;
      const Problem inner = flow_problem(seed, n, Regime::integers);
      const auto solve = [&](double granularity) {
        Problem problem(n);
        problem.add_term(range(0, n),
                         [&](const Subset& set) {
                           return unit * inner.value(std::vector(set.begin(), set.end()));
                         },
                         {.granularity = granularity});
        return minimize(problem);
      };
      const Result result = solve(unit);
      CHECK(result.set == minimize(inner).set);
      CHECK(result.lower_bound == result.value);
      saved += solve(0).evaluations - result.evaluations;
    }
    CHECK(saved > 0);
  }
  const generators::WideProblem cut = generators::genrmf_long(100, 2);
  const Result plain = minimize(cut.problem());
  const Result loose = minimize(cut.problem(), {.absolute_tolerance = 50});
  CHECK(loose.status == Status::optimal);
  CHECK(loose.value - loose.lower_bound <= 50);
  CHECK(loose.evaluations < plain.evaluations);

  Problem broken(2);
  broken.add_term({0, 1}, [](const Subset& set) { return std::sqrt(set.size()) - 2 * set.size(); },
                  {.granularity = 1});
  check_error<TermError>("but its granularity is 1", [&] { return minimize(broken); });
  check_error<TermError>("the granularity is -1",
                         [&] { broken.add_term({0}, cut.function(), {.granularity = -1}); });
  check_error<std::invalid_argument>("absolute_tolerance",
                                     [&] { return minimize(broken, {.absolute_tolerance = -1}); });
}

TEST_CASE("a term that is computed in float is accepted if it declares its error") {
  int refused = 0;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    INFO("seed ", seed);
    const int n = seed % 2 == 0 ? 10 : 60;
    const Problem inner = flow_problem(seed, n, Regime::reals);
    const auto in_float = [&](double error) {
      Problem problem(n);
      problem.add_term(
          range(0, n),
          [&](const Subset& set) {
            return static_cast<float>(inner.value(std::vector(set.begin(), set.end())));
          },
          {.error = error});
      return problem;
    };
    refused +=
        message_of<NotSubmodular>([&] { return minimize(in_float(0)); }) != "no error" ? 1 : 0;

    // Half a unit in the last place, for values under 1024.
    const Problem problem = in_float(0x1p-15);
    const Result exact = minimize(inner);
    const Result loose = minimize(problem, {.certificate = true, .absolute_tolerance = 0.02});
    CHECK(loose.status == Status::optimal);
    CHECK(loose.lower_bound <= problem.value(exact.set));
    CHECK(loose.lower_bound < loose.value);
    const Verdict verdict = verify(problem, loose.certificate.value());
    CHECK(verdict.accepted);
    CHECK(verdict.lower_bound <= loose.value - n * 0x1p-15);

    const Result tight = minimize(problem);
    CHECK(tight.lower_bound <= problem.value(exact.set));
    CHECK(tight.value == doctest::Approx(exact.value).epsilon(1e-5));
  }
  CHECK(refused > 12);
}

}  // namespace
}  // namespace dsfm::test
