#include <cmath>

#include "dsfm/dsfm.hpp"
#include "flow/chords.hpp"
#include "flow/max_flow.hpp"
#include "prepare/instance.hpp"
#include "presolve/sandwich.hpp"
#include "route/partition.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"

namespace dsfm::test {
namespace {

/// A problem as presolve receives it.
struct Prepared {
  explicit Prepared(const Problem& problem)
      : run(options), instance(problem, run), part(contract(instance.model(), instance.states())) {}

  Options options{.threads = 1};
  Run run;
  Instance instance;
  Part part;
};

TEST_CASE("presolve decides only what the smallest minimizer does, and the sandwich decides more") {
  int locally = 0;
  int by_sandwich = 0;
  for (std::uint64_t seed = 0; seed < 1000; ++seed) {
    INFO("seed ", seed);
    const RandomProblem random =
        random_problem({.seed = seed, .most_elements = 10, .hard_constraints = false});
    const Mask truth = brute_force(random, 1e-12).smallest;
    Prepared prepared(random.problem);
    Model& model = prepared.part.model;
    const auto check = [&](const Decisions& decisions) {
      for (Element v = 0; v < model.elements(); ++v) {
        CHECK(decisions.states[v] != ((truth >> v & 1U) != 0 ? State::out : State::in));
      }
      return decisions.count;
    };
    const Marginals costly = costly_marginals(model, prepared.run).value();
    locally +=
        check(decide_locally(model, std::vector(model.elements(), State::free), model.marginals(),
                             prepared.run.precision, prepared.run.limits.deadline));
    by_sandwich += check(decide_by_sandwich(model, costly, {}, prepared.run));
  }
  CHECK(locally > 1000);
  CHECK(by_sandwich > locally);
}

TEST_CASE("a local decision travels along a path in either direction") {
  constexpr int n = 60;
  for (const Element seed : {0, n - 1}) {
    Problem problem(n);
    problem.add_modular(std::vector(n, -1.0));
    problem.add_modular({seed}, {-10});
    for (Element v = 1; v < n; ++v) problem.add_cut({{v - 1, v, 5}});
    CHECK(minimize(problem).routing.presolved == n);
  }
}

TEST_CASE("chords gain a breakpoint only where the set shows them to be loose") {
  Problem problem(12);
  problem.add_hyperedge(all_positions(12), 1, {Penalty::Kind::sqrt});
  const Prepared prepared(problem);
  Chords chords(prepared.part.model);
  Membership set(12, 0);
  CHECK_FALSE(chords.refine(set));
  set[3] = set[7] = 1;
  CHECK(chords.refine(set));
  std::swap(set[3], set[4]);
  CHECK_FALSE(chords.refine(set));
}

TEST_CASE("a flow that is carried over to finer chords leaves each element's excess as it was") {
  for (const Concave::Kind kind : {Concave::Kind::split_sqrt, Concave::Kind::sqrt}) {
    Problem problem(8);
    problem.add_modular({-3, -2, -1.5, -0.5, 0.1, 0.4, 1, 2});
    problem.add_concave(all_positions(8), {1, 2, 1, 3, 2, 1, 2, 1}, {kind});
    const Prepared prepared(problem);
    const Scaling scaling{.quantum = 0x1p-40};
    Chords chords(prepared.part.model);
    ArcNetwork last;
    Flows flows;
    for (const int size : {4, 1, 6, 2, 7}) {
      Membership set(8, 0);
      std::fill_n(set.begin(), size, 1);
      REQUIRE(chords.refine(set));
      NetworkBuilder builder(prepared.part.model, {});
      chords.add_to(builder.gadgets());
      ArcNetwork network =
          builder.build(scaling, flows.empty() ? flows : chords.carry_over(flows, scaling), false,
                        convex::Deadline());
      for (NodeId v = 0; v < 8 && !flows.empty(); ++v)
        CHECK(std::abs(network.excess(v) - last.excess(v)) < 20);
      MaxFlow(network, 0, network.size()).solve(Minimizer::smallest, convex::Deadline());
      flows = builder.flows_in(network, scaling);
      last = std::move(network);
    }
  }
}

/// Four strips, none of which presolve can decide, and a black box on the first.
Problem strips() {
  constexpr int length = 700;
  Problem problem(4 * length);
  convex::Random random(1);
  for (Element v = 0; v < problem.elements(); ++v)
    problem.add_modular({v}, {random.uniform(-1, 1)});
  add_grid_cut(problem, {4, length}, {0, 1}, {}, 2);
  problem.add_term(all_positions(length),
                   [](const Subset& set) { return std::sqrt(set.size() * (length - set.size())); });
  return problem;
}

TEST_CASE("only the component with a black box goes to the oracle engine") {
  const Problem problem = strips();
  const Prepared prepared(problem);
  const Partition parts = partition(prepared.part.model).value();
  CHECK(parts.for_flow.origins.size() == 2100);
  CHECK(std::ranges::equal(parts.for_oracle.origins, all_positions(700)));

  const Result routed = minimize(problem, {.presolve = false});
  CHECK(routed.status == Status::optimal);
  CHECK(routed.routing.by_oracle == 700);
  CHECK(routed.routing.by_flow == 2100);
  CHECK(routed.set == minimize(problem, {.engine = Engine::oracle}).set);
  CHECK(routed.set == minimize(problem, {.threads = 1}).set);
}

}  // namespace
}  // namespace dsfm::test
