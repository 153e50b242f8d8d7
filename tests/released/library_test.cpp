// A program written against release 1.0, which uses each public name. Every later release must
// compile it as it stands: add to it, and change nothing.
#include <doctest/doctest.h>

#include <dsfm/convex/block_program.hpp>
#include <dsfm/dsfm.hpp>
#include <type_traits>

namespace {

static_assert(std::is_same_v<dsfm::Element, int> && std::is_same_v<dsfm::TermId, std::size_t>);
static_assert(std::is_base_of_v<dsfm::TermError, dsfm::NotSubmodular> &&
              std::is_base_of_v<std::invalid_argument, dsfm::TermError> &&
              std::is_base_of_v<std::invalid_argument, dsfm::Infeasible>);
static_assert(std::is_base_of_v<std::runtime_error, dsfm::convex::OracleError> &&
              std::is_base_of_v<std::runtime_error, dsfm::convex::InfeasibleProgram>);

/// Elements 0 and 1 gain 100 each, and no other term outweighs that.
dsfm::Problem two_gain() {
  dsfm::Problem problem(4);
  problem.add_modular({-100, -100, 100, 100});
  return problem;
}

TEST_CASE("1.0: terms, options and results") {
  using namespace dsfm;
  Problem problem = two_gain();
  problem.include(0);
  problem.exclude(3);
  problem.require(1, 0);
  problem.add_constant(200);
  problem.add_modular({2}, {1});
  problem.add_cut({Edge{.from = 1, .to = 2, .weight = 1}}, Direction::directed);
  problem.add_hyperedge({0, 1, 2}, 1, {.kind = Penalty::Kind::delta_linear, .delta = 1});
  problem.add_directed_hyperedge({0}, {2}, 1);
  problem.add_cardinality({0, 1}, {0, 1, 1});
  problem.add_coverage({0, 1}, {{0}, {0}}, {1});
  problem.add_coverage({0, 1}, {0, 1, 2}, {0, 0}, {1});
  problem.add_concave({0, 1}, {1, 1}, {.kind = Concave::Kind::min, .scale = 1, .cap = 1});
  problem.add_table({0}, {0, 1});
  problem.add_logdet({0}, {1}, 1);
  const SetFunction any = [](const Subset& set) { return set.empty() ? 0.0 : 1.0; };
  problem.add_term({0, 1}, any, {.chain = ChainFunction(), .thread_safe = true});
  add_grid_cut(problem, {.height = 2, .width = 2}, {.down = 0, .right = 1}, {1, 1}, 1);
  add_regions(problem, {0, 0, 1, 1}, 1, parse_penalty("sqrt"));
  add_patches(problem, {2, 2}, {1, 2}, {0, 1, 1, 0});

  const auto watch = [](const Progress& p) {
    return p.lower_bound <= p.value && p.evaluations >= 0 && p.seconds >= 0;
  };
  const Result result = minimize(problem, {.engine = Engine::automatic,
                                           .tolerance = 1e-6,
                                           .minimizer = Minimizer::smallest,
                                           .time_limit = 1e9,
                                           .max_evaluations = 1000,
                                           .threads = 1,
                                           .seed = 0,
                                           .presolve = true,
                                           .black_box = false,
                                           .certificate = true,
                                           .memory_budget = 1000,
                                           .progress = watch,
                                           .interrupt = nullptr});
  CHECK(to_string(result.status) == "optimal");
  CHECK(result.set == std::vector{0, 1});
  CHECK(result.value == 9);
  CHECK(result.lower_bound == doctest::Approx(problem.value({0, 1})));
  const Routing& routing = result.routing;
  CHECK(routing.forced + routing.presolved + routing.by_flow + routing.by_oracle ==
        problem.elements());

  const Certificate& proof = result.certificate.value();
  const Certificate copy{.set = proof.set,
                         .value = proof.value,
                         .lower_bound = proof.lower_bound,
                         .fingerprint = proof.fingerprint,
                         .starts = proof.starts,
                         .entries = proof.entries,
                         .orderings = proof.orderings};
  const Verdict verdict = verify(problem, copy);
  CHECK((verdict.accepted && verdict.fault.empty() && verdict.assumes_submodularity));
  CHECK(verdict.lower_bound == doctest::Approx(verdict.value));
  CHECK(evaluate(any, 2, {1}) == 1);
  CHECK_FALSE(find_counterexample(2, any, {.evaluations = 4, .seed = 0}));

  const ProblemView whole = view_of(problem);
  CHECK((whole.constant == 200 && whole.modular[2] == 101 && whole.included[0] == 0 &&
         whole.excluded[0] == 3));
  int black_boxes = 0;
  for_each_term(problem, [&](const TermView& term) {
    black_boxes +=
        term.kind == TermView::Kind::black_box && term.function != nullptr && term.id == 11 ? 1 : 0;
  });
  CHECK(black_boxes == 1);
}

TEST_CASE("1.0: extensions, paths and solving again") {
  using namespace dsfm;
  const Problem problem = two_gain();
  const std::vector<double> ones(4, 1.0);
  CHECK(greedy_vertex(problem, ones)[0] == -100);
  CHECK(lovasz_extension(problem, ones) == 0);
  const LevelSet rounded = best_level_set(problem, ones);
  CHECK((rounded.value == -200 && rounded.set.size() == 2));

  const Path path = parametric_path(problem, ones, {});
  const Path::Step& step = path.steps.at(1);
  CHECK((step.breakpoint == -100 && step.size == 2 && step.value == -200 && step.weight == 2));
  CHECK((path.status == Status::optimal && path.order.size() == 4 && path.evaluations == 0));
  CHECK(set_of(least_ratio(problem, ones, {}), 1) == rounded.set);
  CHECK(minimum_norm_base(problem, {}).x[0] == -100);
  CHECK(proximal(problem, ones, 1, {}).status == Status::optimal);

  Solver solver(problem, {});
  solver.add_modular(0, 200);
  solver.set_modular(2, -1);
  solver.set_time_limit(1e9);
  CHECK(solver.solve().set == std::vector{1, 2});
  CHECK(solver.problem().value({1, 2}) == -101);
}

TEST_CASE("1.0: many labels") {
  using namespace dsfm;
  LabelProblem problem(2, 2);
  problem.fix(0, 1);
  problem.add_costs({0, 1, 9, 0});
  problem.add_targets({1, 1}, {1, 1}, {.kind = Distance::Kind::quadratic, .truncation = 4});
  problem.add_pairs({{0, 1, 1}}, {Distance::Kind::potts});
  problem.add_pair_tables({{0, 1, 1}}, {0, 1, 1, 0});
  problem.add_table({0}, {0, 1});
  problem.add_region({0, 1}, 1, 1);
  const LabelResult result =
      minimize(problem, {.method = LabelMethod::expansion, .start = {1, 0}, .solver = {}});
  CHECK((result.labelling == std::vector{1, 1} && result.value == problem.value({1, 1})));
  CHECK((result.moves > 0 && result.bounded_moves == 0 && result.lower_bound <= 2));
  CHECK((problem.terms() == 6 && LabelProblem({3, 4}).variables() == 2));
}

TEST_CASE("1.0: convex problems") {
  using namespace dsfm::convex;
  struct InOrder final : Executor {
    void run(const Problem& problem, std::span<Query> batch,
             const std::function<bool()>& cancelled) override {
      for (Query& query : batch) {
        if (!cancelled()) answer(problem, query);
      }
    }
  } executor;
  const auto watch = [](const Progress& p) {
    return p.round >= 0 && p.calls >= 0 && p.seconds >= 0 && p.lower_bound <= p.value + 1;
  };
  const Options options{.engine = Engine::tuned,
                        .absolute_tolerance = 1e-9,
                        .relative_tolerance = 1e-6,
                        .feasibility_tolerance = 1e-8,
                        .time_limit = 1e9,
                        .max_calls = 1000,
                        .threads = 1,
                        .seed = 0,
                        .skip_known_terms = true,
                        .printed_steps = false,
                        .progress = watch,
                        .interrupt = nullptr,
                        .executor = &executor};

  const Oracle rising = [](ConstVectorRef x, VectorRef subgradient) {
    subgradient[0] = 1;
    return x[0];
  };
  for (Problem problem : {Problem(Box{.lower = -Vector::Ones(1), .upper = Vector::Ones(1)}),
                          Problem(Ball{.centre = Vector::Zero(1), .radius = 1})}) {
    problem.add_term({.support = {0}, .oracle = rising, .thread_safe = true});
    problem.add_linear(0, 1);
    problem.add_linear(Vector::Ones(problem.dimension()));
    const Result result = minimize(problem, options);
    CHECK((result.status == Status::optimal && result.calls.size() == problem.terms().size() &&
           result.rounds > 0));
    CHECK(result.lower_bound == doctest::Approx(-3));
  }

  const SeparationOracle interval = [](ConstVectorRef x) {
    return x.norm() <= 1 ? std::nullopt
                         : std::optional(Halfspace{.normal = x.normalized(), .offset = 1});
  };
  BlockProgram program;
  program.add_block({.cost = Vector::Ones(1),
                     .oracle = interval,
                     .outer_radius = 1,
                     .inner_radius = 1,
                     .thread_safe = true});
  program.add_equation({.coefficients = {{.coordinate = 0, .value = 2}}, .right_side = 1});
  CHECK(minimize(program, options).point[0] == doctest::Approx(0.5));
}

}  // namespace
