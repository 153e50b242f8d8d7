// A program written against release 1.1, which uses each name that it added to dsfm::sfm and
// dsfm::convex. Every later release must compile it as it stands.
#include <doctest/doctest.h>

#include <dsfm/convex/block_program.hpp>
#include <dsfm/convex/journal_error.hpp>
#include <dsfm/convex/oracle.hpp>
#include <dsfm/cuts.hpp>
#include <dsfm/dsfm.hpp>
#include <dsfm/executor.hpp>
#include <dsfm/flows.hpp>
#include <dsfm/hypergraph.hpp>
#include <dsfm/ratios.hpp>
#include <type_traits>

namespace {

static_assert(std::is_same_v<dsfm::JournalError, dsfm::convex::JournalError> &&
              std::is_base_of_v<std::runtime_error, dsfm::JournalError> &&
              std::is_base_of_v<std::runtime_error, dsfm::convex::OutsideDomain>);

/// The nodes 0 and 1 are joined by the weight 4, 1 and 2 by 1, and 2 and 3 by 2.
dsfm::Hypergraph row_of_four() {
  return {.nodes = 4,
          .starts = {0, 2, 4, 6},
          .pins = {0, 1, 1, 2, 2, 3},
          .weights = {4, 1, 2},
          .roles = {}};
}

TEST_CASE("1.1: hypergraphs, cuts and flows") {
  using namespace dsfm;
  Hypergraph row = row_of_four();
  validate(row);
  CHECK((row.edges() == 3 && row.pins_of(2)[1] == 3 && row.weight_of(0) == 4));
  const GlobalCut least = global_cut(row, {});
  CHECK((least.status == Status::optimal && least.value == 1 && least.lower_bound == 1));
  CHECK(cut_edges(row, least.set) == std::vector<std::size_t>{1});

  row.roles = {PinRole::both, PinRole::both, PinRole::head,
               PinRole::tail, PinRole::both, PinRole::both};
  Problem directed(4);
  CHECK(add_hyperedges(directed, row, Penalty()) == 0);
  CHECK((directed.value({0, 1}) == 0 && directed.value({2, 3}) == 1));

  Problem network(2);
  network.include(0);
  network.exclude(1);
  add_two_way_cut(network, {TwoWayEdge{.from = 0, .to = 1, .forward = 3, .backward = 5}});
  const Certificate proof = minimize(network, {.certificate = true}).certificate.value();
  const Edge flow = flows_of(network, proof).at(0);
  CHECK((flow.from == 0 && flow.to == 1 && flow.weight == 3));
  add_stencil_cut(network, {1, 1, 2}, {0, 0, 1}, {2}, 10);
  CHECK(network.value({0}) == 23);
}

TEST_CASE("1.1: ratios and their proofs") {
  using namespace dsfm;
  const Hypergraph row = row_of_four();
  const DensestSet dense = densest(row, {.certificate = true});
  CHECK((dense.status == Status::optimal && dense.set == std::vector{0, 1} &&
         dense.edge_weight == 4 && dense.density == 2 && dense.evaluations >= 0));
  CHECK(dense.certificate.value().multiplier.has_value());
  CHECK(verify_densest(row, dense.certificate.value()).upper_bound.value() ==
        doctest::Approx(dense.upper_bound));

  const LocalClustering clustering(row, Penalty());
  const ClusterQuery query{.seeds = {2, 3}, .grow = 0, .locality = 1, .keep_seeds = true};
  const Cluster cluster = clustering.find(query, {.certificate = true});
  CHECK((cluster.status == Status::optimal && cluster.set == query.seeds && cluster.locality == 1 &&
         cluster.edges_touched > 0 && cluster.evaluations >= 0));
  for (const double ratio : {cluster.ratio, cluster.conductance, cluster.reference_conductance})
    CHECK(ratio == doctest::Approx(0.2));
  CHECK(clustering.verify(query, cluster.certificate.value()).accepted);

  Problem costs(2);
  costs.add_modular({1, 2});
  const Path path = parametric_path(costs, {1, 1});
  CHECK(verify_step(costs, {1, 1}, certify_step(costs, {1, 1}, path, 1, {})).lower_bound ==
        doctest::Approx(1));
}

TEST_CASE("1.1: black boxes and their executor") {
  using namespace dsfm;
  struct OneByOne final : ChainExecutor {
    void run(const Problem& problem, std::span<ChainQuery> batch,
             const std::function<bool()>& /*cancelled*/) override {
      for (ChainQuery& query : batch) {
        ChainQuery copy{.term = query.term,
                        .order = query.order,
                        .first = query.first,
                        .values = query.values,
                        .answered = false,
                        .by_chain = query.by_chain,
                        .on_answer = [this](std::size_t begin, std::size_t end) {
                          sets += static_cast<std::int64_t>(end - begin);
                        }};
        answer(problem, copy);
        query.answered = copy.answered;
      }
    }
    std::int64_t sets = 0;
  } executor;
  Problem problem(2);
  problem.add_term({0, 1}, [](const Subset& set) { return -1.0 * set.size(); },
                   {.granularity = 1, .error = 0});
  const Result result =
      minimize(problem, {.absolute_tolerance = 0.5, .executor = &executor, .journal = ""});
  CHECK((result.value == -2 && result.calls.at(0) == executor.sets && result.from_journal == 0));
  double granularity = 0;
  for_each_term(problem, [&](const TermView& term) { granularity = term.options->granularity; });
  CHECK(granularity == 1);
}

TEST_CASE("1.1: bounds on labellings") {
  using namespace dsfm;
  LabelProblem problem(2, 2);
  problem.add_costs({0, 5, 1, 0});
  problem.add_pair_tables({{0, 1, 1}}, {2, 0, 0, 2});
  const LabelResult result = minimize(
      problem, {.method = LabelMethod::automatic, .solver = {.certificate = true}, .effort = 2});
  CHECK((result.value == 0 && result.passes >= 0));
  const LabelCertificate& proof = result.certificate.value();
  CHECK(verify(problem, LabelCertificate{.labelling = proof.labelling,
                                         .value = proof.value,
                                         .lower_bound = proof.lower_bound,
                                         .messages = proof.messages,
                                         .unit = proof.unit})
            .accepted);
  const RoofDual roof = roof_dual(problem, {});
  CHECK((roof.status == Status::optimal && roof.labelling == std::vector{0, 1}));
  CHECK(roof.lower_bound == doctest::Approx(0));
  static_assert(RoofDual::undecided == -1);
}

TEST_CASE("1.1: constraints, known terms and domains") {
  using namespace dsfm::convex;
  // x²/2 + 2·|y| + 1, where x + y = 3 and x ≤ 1, and the oracle's domain ends at y = 5.
  Problem problem(Box{Vector::Zero(2), Vector::Constant(2, 10)});
  problem.add_quadratic(Quadratic{.support = {0}, .matrix = Vector::Ones(1)});
  problem.add_absolute_value(AbsoluteValue{.coefficients = {{1, 1}}, .target = 0, .weight = 2});
  const std::size_t sum = problem.add_equation({{{0, 1}, {1, 1}}, 3});
  const std::size_t cap =
      problem.add_inequality(Inequality{.coefficients = {{0, 1}}, .right_side = 1});
  const auto one = [](ConstVectorRef y, const VectorRef& /*subgradient*/) {
    if (y[0] > 5) throw OutsideDomain(Halfspace{Vector::Ones(1), 5});
    return 1.0;
  };
  problem.add_term({.support = {1}, .oracle = one, .absolute_error = 1e-9, .relative_error = 1e-9});
  CHECK((problem.quadratics().size() == 1 && problem.absolute_values().size() == 1 &&
         problem.equations().size() == 1 && problem.inequalities().size() == 1));

  const Result result =
      minimize(problem, {.progress = [](const Progress& now) { return now.point.size() <= 2; },
                         .start = Vector::Constant(2, 6),
                         .journal = ""});
  CHECK(result.value == doctest::Approx(5.5));
  CHECK(result.equation_multipliers(sum) == doctest::Approx(-2).epsilon(0.01));
  CHECK(result.inequality_multipliers(cap) == doctest::Approx(1).epsilon(0.01));
  CHECK(result.from_journal == 0);

  const std::vector point{7.0};
  std::vector normal{0.0};
  bool was_outside = false;
  Query query{.term = 0,
              .point = point,
              .subgradient = normal,
              .value = 0,
              .answered = false,
              .outside = false,
              .on_answer = [&](const Query& whole) { was_outside = whole.outside; }};
  answer(problem, query);
  CHECK(was_outside);
  CHECK(OutsideDomain({Vector::Ones(1), 5}).halfspace().offset == 5);
  CHECK(OracleError(0, "why", std::make_shared<Result>(result)).so_far()->value == result.value);
}

}  // namespace
