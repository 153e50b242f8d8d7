#include <algorithm>

#include "blocks/as_terms.hpp"
#include "collective.hpp"
#include "support/fingerprint.hpp"

namespace dsfm::mpi {
namespace {

LocalOracles oracles_of(const convex::Problem& problem) {
  Inventory inventory;
  convex::Fingerprint print;
  for (const convex::Term& term : problem.terms()) {
    inventory.terms.push_back(availability_of(term.oracle, term.thread_safe));
    print.add_all(term.support);
    print.add(term.absolute_error);
    print.add(term.relative_error);
  }
  inventory.fingerprint = print.value;

  const auto answer_point = [&problem](const Question& question, const Deliver& deliver) {
    std::vector<double> subgradient(question.numbers.size());
    convex::Query query{question.term, question.numbers, subgradient};
    answer(problem, query);
    deliver({question.place, std::move(subgradient), 0, query.value, query.outside});
  };
  return {std::move(inventory), answer_point};
}

class PointsOnRanks final : public convex::Executor {
 public:
  explicit PointsOnRanks(Leader& leader) : leader_(leader) {}

  void run(const convex::Problem& /*problem*/, std::span<convex::Query> batch,
           const std::function<bool()>& cancelled) override {
    Assignment all;
    for (const convex::Query& query : batch) {
      all.questions.push_back(
          {all.questions.size(), query.term, {}, {query.point.begin(), query.point.end()}});
      all.streams_answers = all.streams_answers || query.on_answer;
    }
    const Deliver fill_in = [&](const Answer& whole) {
      convex::Query& query = batch[whole.place];
      std::ranges::copy(whole.numbers, query.subgradient.begin());
      query.value = whole.value;
      query.outside = whole.outside;
      query.answered = true;
      if (query.on_answer) query.on_answer(query);
    };
    leader_.ask(std::move(all), fill_in, cancelled);
  }

 private:
  Leader& leader_;
};

}  // namespace

convex::Result minimize(MPI_Comm communicator, const convex::Problem& problem,
                        const convex::Options& options) {
  return run_on_all<PointsOnRanks>(
      communicator, oracles_of(problem), options,
      [&](const convex::Options& own) { return convex::minimize(problem, own); });
}

convex::Result minimize(MPI_Comm communicator, const convex::BlockProgram& program,
                        const convex::Options& options) {
  const convex::Problem terms = convex::as_terms(program);
  LocalOracles oracles = oracles_of(terms);
  std::ranges::transform(
      program.blocks(), oracles.inventory.terms.begin(),
      [](const convex::Block& block) { return availability_of(block.oracle, block.thread_safe); });
  // A cut's depth travels in outer radii.
  convex::Fingerprint print{oracles.inventory.fingerprint};
  for (const convex::Block& block : program.blocks()) print.add(block.outer_radius);
  oracles.inventory.fingerprint = print.value;
  return run_on_all<PointsOnRanks>(communicator, oracles, options, [&](const convex::Options& own) {
    return convex::minimize(program, own);
  });
}

}  // namespace dsfm::mpi
