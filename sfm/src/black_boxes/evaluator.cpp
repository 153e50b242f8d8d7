#include "black_boxes/evaluator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dsfm {
namespace {

/// Calls visit(j, key) for the set of each of the request's values.
template <class Visit>
void for_keys(const Evaluator::Request& request, const Visit& visit) {
  SetKey key;
  for (std::size_t j = 0; j <= request.order.size(); ++j) {
    if (j >= request.first) visit(j - request.first, key);
    if (j < request.order.size()) key.flip(request.order[j]);
  }
}

/// For a loop over requests that calls no function: fewer are not worth a task.
std::size_t grain_for_memory(std::size_t requests) {
  return std::max<std::size_t>(512, convex::Workers::grain_for(requests));
}

}  // namespace

/// What memory could not answer of a request.
struct Evaluator::Pending {
  /// How far each value has come.
  enum class Stage : std::uint8_t { not_wanted, wanted, from_journal, in_journal };

  const Request* request = nullptr;
  std::span<Stage> stages = {};
  std::int64_t evaluations = 0;
  /// How many of those the journal spares.
  std::int64_t from_journal = 0;
  /// With values of its own, since an executor may overwrite those that are not wanted.
  ChainQuery query = {};
  std::span<double> values = {};
};

Evaluator::Source& Evaluator::add_source(std::shared_ptr<const Family> family) {
  const auto* const callables =
      Model::is<Callables>(*family) ? static_cast<const Callables*>(family.get()) : nullptr;
  if (callables != nullptr) run_.statistics.calls.resize(problem_.terms(), 0);
  pins_ += family->pins();
  std::vector<KnownSets> known;
  known.reserve(family->size());
  for (std::size_t term = 0; term < family->size(); ++term)
    known.emplace_back(family->support(term).size());
  return sources_.emplace_back(Source{std::move(family), callables, std::move(known)});
}

bool Evaluator::thread_safe(const Source& source, std::size_t term) const {
  return source.callables == nullptr ||
         (run_.options.executor == nullptr && source.callables->options(term).thread_safe);
}

void Evaluator::recall(const Request& request) {
  const KnownSets& known = request.source->known[request.term];
  for_keys(request, [&](std::size_t j, const SetKey& key) {
    if (std::isnan(request.values[j])) request.values[j] = known.find(key);
  });
}

/// The pending's lists have room for all the request's values. It is left without a request if
/// memory answers them all.
void Evaluator::prepare(Request& request, Pending& pending) {
  recall(request);
  // A chain function starts from the empty set, but can stop at the last set that is wanted.
  std::size_t sets = request.values.size();
  while (sets > 0 && !std::isnan(request.values[sets - 1])) --sets;
  if (sets == 0) return;
  request.values = request.values.first(sets);
  request.order = request.order.first(request.first + sets - 1);

  pending.request = &request;
  pending.values = pending.values.first(sets);
  pending.stages = pending.stages.first(sets);
  std::ranges::copy(request.values, pending.values.begin());
  std::ranges::transform(request.values, pending.stages.begin(), [](double value) {
    return std::isnan(value) ? Pending::Stage::wanted : Pending::Stage::not_wanted;
  });
  pending.evaluations = std::ranges::count(pending.stages, Pending::Stage::wanted);
  pending.query = {0, request.order, request.first, pending.values};
  if (const Callables* const callables = request.source->callables) {
    pending.query.term = callables->id(request.term);
    pending.query.by_chain = callables->answers_by_chain(request.term, pending.query);
    if (pending.query.by_chain) pending.evaluations = std::ssize(pending.values);
  }
}

/// The journal's answers count as evaluations, so that a run which is taken up again meets its
/// limits where the first would have.
void Evaluator::consult_journal(Pending& pending) {
  const Request& request = *pending.request;
  std::vector<std::pair<std::size_t, double>> found;
  pending.query.answered = true;
  for_keys(request, [&](std::size_t j, const SetKey& key) {
    if (pending.stages[j] != Pending::Stage::wanted) return;
    if (const auto value = run_.journal->find(pending.query.term, key)) {
      found.emplace_back(j, *value);
    } else {
      pending.query.answered = false;
    }
  });
  // A chain function would compute them all again.
  if (pending.query.by_chain && !pending.query.answered) found.clear();
  for (const auto& [j, value] : found) {
    request.values[j] = pending.values[j] = value;
    pending.stages[j] = Pending::Stage::from_journal;
  }
  pending.from_journal = pending.query.answered ? pending.evaluations : std::ssize(found);
  pending.query.on_answer = [this, &pending](std::size_t begin, std::size_t end) {
    write_to_journal(pending, begin, end);
  };
}

/// A faulty value is not written, or the fault would outlast its repair.
void Evaluator::write_to_journal(Pending& pending, std::size_t begin, std::size_t end) {
  std::vector<std::size_t> fresh;
  for (std::size_t j = begin; j < std::min(end, pending.stages.size()); ++j) {
    if (pending.stages[j] != Pending::Stage::wanted) continue;
    check(*pending.request, j, pending.values[j]);
    pending.stages[j] = Pending::Stage::in_journal;
    fresh.push_back(j);
  }
  if (!fresh.empty()) run_.journal->keep(pending.query, fresh);
}

void Evaluator::check(const Request& request, std::size_t index, double value) {
  request.source->callables->check_value(
      request.term, std::span(request.order).first(request.first + index), value);
}

void Evaluator::send(std::span<Pending> batch, const std::function<bool()>& cancelled) {
  ChainExecutor* const executor = run_.options.executor;
  const auto is_safe = [&](std::size_t i) {
    return thread_safe(*batch[i].request->source, batch[i].request->term);
  };
  workers().for_each_where_safe(batch.size(), is_safe, [&](std::size_t i) {
    const Request& request = *batch[i].request;
    const Callables* const callables = request.source->callables;
    if (batch[i].query.answered || (callables != nullptr && executor != nullptr) || cancelled())
      return;
    if (callables != nullptr) return callables->answer(request.term, batch[i].query);
    evaluate_each(*request.source->family,
                  {request.term, {request.order, request.first}, batch[i].values});
    batch[i].query.answered = true;
  });
  if (executor == nullptr) return;

  std::vector<Pending*> users;
  std::vector<ChainQuery> queries;
  for (Pending& pending : batch) {
    if (pending.request->source->callables != nullptr && !pending.query.answered)
      queries.push_back(users.emplace_back(&pending)->query);
  }
  // Even if the batch fails, its answers have been paid for.
  const auto write_answers = [&] {
    for (std::size_t i = 0; i < users.size(); ++i) {
      const ChainQuery& given = users[i]->query;
      if (queries[i].answered && given.on_answer) given.on_answer(0, given.values.size());
    }
  };
  try {
    if (!queries.empty()) executor->run(problem_, queries, cancelled);
  } catch (...) {
    write_answers();
    throw;
  }
  write_answers();
  for (std::size_t i = 0; i < users.size(); ++i) {
    users[i]->query.answered = queries[i].answered;
    if (!queries[i].answered && !cancelled())
      throw TermError(users[i]->query.term, "the executor left a query unanswered");
  }
}

void Evaluator::keep(Pending& pending) {
  const Request& request = *pending.request;
  const auto& [family, callables, known] = *request.source;
  // A fixed share for each term, unlike a common pool, makes what is forgotten independent of the
  // threads' timing.
  const double bytes = static_cast<double>(run_.options.memory_budget) /
                       static_cast<double>(pins_) *
                       static_cast<double>(family->support(request.term).size());
  // Other values were checked as they were computed.
  const bool is_unchecked =
      callables != nullptr && (run_.options.executor != nullptr || run_.journal);
  KnownSets& memory = request.source->known[request.term];
  const bool remembers = request.may_recur || !pending.query.by_chain;
  if (remembers)
    memory.make_room(
        pending.stages.size() - std::ranges::count(pending.stages, Pending::Stage::not_wanted),
        bytes);
  for_keys(request, [&](std::size_t j, const SetKey& key) {
    if (pending.stages[j] == Pending::Stage::not_wanted) return;
    if (pending.stages[j] != Pending::Stage::from_journal) request.values[j] = pending.values[j];
    if (is_unchecked) check(request, j, request.values[j]);
    if (remembers) memory.store(key, request.values[j]);
  });
  run_.statistics.evaluations.fetch_add(pending.evaluations, std::memory_order_relaxed);
  if (pending.from_journal > 0) run_.statistics.from_journal += pending.from_journal;
  if (callables != nullptr) run_.statistics.calls[pending.query.term] += pending.evaluations;
}

bool Evaluator::ask(std::span<Request> batch, BlackBox::Patience patience) {
  std::size_t sets = 0;
  for (const Request& request : batch) sets += request.values.size();
  RawVector<Pending::Stage> stages(sets);
  RawVector<double> values(sets);
  std::vector<Pending> pending(batch.size());
  for (std::size_t i = 0, first = 0; i < batch.size(); first += batch[i++].values.size()) {
    pending[i].stages = std::span(stages).subspan(first, batch[i].values.size());
    pending[i].values = std::span(values).subspan(first, batch[i].values.size());
  }
  workers().for_ranges(batch.size(), grain_for_memory(batch.size()),
                       [&](std::size_t begin, std::size_t end) {
                         for (std::size_t i = begin; i < end; ++i) {
                           const Request& next = batch[std::min(i + 1, end - 1)];
                           next.source->known[next.term].prefetch(next.values.size());
                           prepare(batch[i], pending[i]);
                         }
                       });
  std::erase_if(pending, [](const Pending& entry) { return entry.request == nullptr; });
  for (std::size_t i = 0; run_.journal && i < pending.size(); ++i) {
    if (pending[i].request->source->callables != nullptr) consult_journal(pending[i]);
  }
  send(pending, [&] {
    return patience == BlackBox::Patience::until_deadline && run_.limits.deadline.passed();
  });
  workers().for_each(pending.size(), grain_for_memory(pending.size()), [&](std::size_t i) {
    if (pending[i].query.answered) keep(pending[i]);
  });
  return std::ranges::all_of(pending, [](const Pending& entry) { return entry.query.answered; });
}

}  // namespace dsfm
