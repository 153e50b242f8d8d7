#include <algorithm>
#include <cmath>

#include "collective.hpp"
#include "dsfm/inspect.hpp"
#include "support/fingerprint.hpp"

namespace dsfm::mpi {
namespace {

LocalOracles functions_of(const Problem& problem) {
  Inventory inventory;
  convex::Fingerprint print;
  for_each_term(problem, [&](const TermView& term) {
    if (term.kind != TermView::Kind::black_box) return;
    const TermId id = term.id.value();
    inventory.terms.resize(std::max(inventory.terms.size(), id + 1),
                           Inventory::Availability::not_here);
    inventory.terms[id] = availability_of(*term.function, term.options->thread_safe);
    print.add_bits(id);
    print.add_all(term.elements);
    print.add_bits(term.options->chain ? 1 : 0);
    print.add(term.options->granularity);
    print.add(term.options->error);
  });
  inventory.fingerprint = print.value;

  const auto answer_chain = [&problem](Question& question, const Deliver& deliver) {
    std::vector<double>& values = question.numbers;
    ChainQuery query{question.term, question.order, question.order.size() + 1 - values.size(),
                     values};
    query.on_answer = [&](std::size_t begin, std::size_t end) {
      deliver({question.place, {values.data() + begin, values.data() + end}, begin});
    };
    answer(problem, query);
  };
  return {std::move(inventory), answer_chain};
}

class ChainsOnRanks final : public ChainExecutor {
 public:
  explicit ChainsOnRanks(Leader& leader) : leader_(leader) {}

  void run(const Problem& /*problem*/, std::span<ChainQuery> batch,
           const std::function<bool()>& cancelled) override {
    Assignment all;
    for (const ChainQuery& query : batch) {
      const auto wanted =
          std::ranges::count_if(query.values, [](double v) { return std::isnan(v); });
      all.questions.push_back({all.questions.size(),
                               query.term,
                               {query.order.begin(), query.order.end()},
                               {query.values.begin(), query.values.end()},
                               static_cast<std::size_t>(wanted)});
      all.streams_answers = all.streams_answers || query.on_answer;
    }
    const Deliver fill_in = [&](const Answer& part) {
      ChainQuery& query = batch[part.place];
      std::ranges::copy(part.numbers, query.values.data() + part.begin);
      if (query.on_answer) query.on_answer(part.begin, part.begin + part.numbers.size());
    };
    const std::vector<bool> answered = leader_.ask(std::move(all), fill_in, cancelled);
    for (std::size_t i = 0; i < batch.size(); ++i) batch[i].answered = answered[i];
  }

 private:
  Leader& leader_;
};

}  // namespace

Result minimize(MPI_Comm communicator, const Problem& problem, const Options& options) {
  return run_on_all<ChainsOnRanks>(
      communicator, functions_of(problem), options,
      [&](const Options& own) { return dsfm::minimize(problem, own); });
}

}  // namespace dsfm::mpi
