#include "set_round.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "module.hpp"

namespace dsfm::python {
namespace {

/// A batch of queries, as a list of the sets that are wanted and a list of the chains. Python picks
/// them by their places in those lists. Both are empty once the batch is over.
class SetRound {
 public:
  SetRound(std::span<ChainQuery> batch, const std::function<bool()>& cancelled)
      : cancelled_(&cancelled) {
    for (ChainQuery& query : batch) {
      if (query.by_chain) chains_.push_back(&query);
      for (std::size_t j = 0; j < query.values.size() && !query.by_chain; ++j) {
        if (std::isnan(query.values[j])) sets_.push_back({&query, j});
      }
    }
  }

  void close() {
    for (const Wanted& set : sets_) set.query->answered = true;
    for (const Wanted& set : sets_) set.query->answered &= set.is_given;
    sets_.clear();
    chains_.clear();
    cancelled_ = nullptr;
  }

  [[nodiscard]] bool cancelled() const { return cancelled_ == nullptr || (*cancelled_)(); }

  [[nodiscard]] py::object terms() const {
    std::vector<std::int64_t> all;
    all.reserve(sets_.size());
    for (const Wanted& set : sets_) all.push_back(static_cast<std::int64_t>(set.query->term));
    return array_of(std::move(all));
  }

  /// The sets' positions, ascending and laid end to end, and where each set ends.
  [[nodiscard]] py::tuple members(List<std::int64_t> places) const {
    std::vector<std::int64_t> positions;
    std::vector<std::int64_t> ends;
    std::vector<std::int64_t> scratch;
    for_sets(places, [&](std::span<const std::uint8_t> is_in) {
      scratch.resize(is_in.size());
      std::int64_t* next = scratch.data();
      for (std::size_t position = 0; position < is_in.size(); ++position) {
        *next = static_cast<std::int64_t>(position);
        next += is_in[position];
      }
      positions.insert(positions.end(), scratch.data(), next);
      ends.push_back(std::ssize(positions));
    });
    return py::make_tuple(array_of(std::move(positions)), array_of(std::move(ends)));
  }

  /// A row of zeros and ones for each set.
  [[nodiscard]] py::object masks(List<std::int64_t> places, std::size_t width) const {
    std::vector<std::uint8_t> rows(places.size() * width, 0);
    std::uint8_t* row = rows.data();
    for_sets(places, [&](std::span<const std::uint8_t> is_in) {
      std::copy_n(is_in.data(), std::min(width, is_in.size()), row);
      row += width;
    });
    return array_of(std::move(rows));
  }

  void give(List<std::int64_t> places, List<double> values) {
    if (places.size() != values.size()) throw std::invalid_argument("each set needs one value");
    for (std::size_t i = 0; i < places.size(); ++i) {
      Wanted& set = sets_.at(places[i]);
      set.query->values[set.index] = values[i];
      set.is_given = true;
      if (set.query->on_answer) set.query->on_answer(set.index, set.index + 1);
    }
  }

  /// A term and an order for each.
  [[nodiscard]] py::list chains() const {
    py::list all;
    for (const ChainQuery* const query : chains_)
      all.append(py::make_tuple(query->term, copy_as<std::int64_t>(query->order)));
    return all;
  }

  void give_chain(std::size_t place, List<double> values) {
    ChainQuery& query = *chains_.at(place);
    if (values.size() != query.order.size() + 1)
      throw TermError(query.term,
                      "the chain function must return one more value than it has positions");
    std::ranges::copy(values.last(query.values.size()), query.values.begin());
    query.answered = true;
    if (query.on_answer) query.on_answer(0, query.values.size());
  }

 private:
  struct Wanted {
    ChainQuery* query;
    std::size_t index;
    bool is_given = false;
  };

  /// Calls the visitor with a byte for each position, up to the last that the query has.
  template <class Visit>
  void for_sets(List<std::int64_t> places, const Visit& visit) const {
    const ChainQuery* query = nullptr;
    std::vector<std::uint8_t> is_in;
    std::size_t steps = 0;
    for (const std::int64_t place : places) {
      const Wanted& set = sets_.at(place);
      if (set.query != query || steps > query->first + set.index) {
        query = set.query;
        is_in.assign(query->order.empty() ? 0 : std::ranges::max(query->order) + 1, 0);
        steps = 0;
      }
      while (steps < query->first + set.index) is_in[query->order[steps++]] ^= 1U;
      visit(is_in);
    }
  }

  std::vector<Wanted> sets_;
  std::vector<ChainQuery*> chains_;
  const std::function<bool()>* cancelled_;
};

}  // namespace

SetRun::SetRun(const py::dict& settings)
    : options{.engine = static_cast<Engine>(settings["engine"].cast<int>()),
              .tolerance = settings["tolerance"].cast<double>(),
              .minimizer = static_cast<Minimizer>(settings["minimizer"].cast<int>()),
              .time_limit = settings["time_limit"].cast<double>(),
              .max_evaluations = settings["max_evaluations"].cast<std::int64_t>(),
              .threads = settings["threads"].cast<int>(),
              .seed = settings["seed"].cast<std::uint64_t>(),
              .presolve = settings["presolve"].cast<bool>(),
              .black_box = settings["black_box"].cast<bool>(),
              .certificate = settings["certificate"].cast<bool>(),
              .memory_budget = settings["memory_budget"].cast<std::size_t>(),
              .interrupt = &interrupt(),
              .absolute_tolerance = settings["absolute_tolerance"].cast<double>(),
              .journal = settings["journal"].cast<std::string>(),
              .call_seconds = settings["call_seconds"].cast<double>()},
      answer_(settings["answer"].ptr()) {
  if (!answer_.is_none()) options.executor = this;
  const py::handle report = settings["progress"].ptr();
  if (report.is_none()) return;
  options.progress = [this, report](const Progress& now) {
    return ask(
        [&] { return call(report, now.value, now.lower_bound, now.evaluations, now.seconds); });
  };
}

void SetRun::run(const Problem& /*problem*/, std::span<ChainQuery> batch,
                 const std::function<bool()>& cancelled) {
  in_python([&] { answer_round(answer_, SetRound(batch, cancelled)); });
}

void bind_set_round(py::module_& core) {
  py::class_<SetRound>(core, "SetRound")
      .def("cancelled", &SetRound::cancelled)
      .def("terms", &SetRound::terms)
      .def("members", &SetRound::members)
      .def("masks", &SetRound::masks)
      .def("give", &SetRound::give)
      .def("chains", &SetRound::chains)
      .def("give_chain", &SetRound::give_chain);
}

}  // namespace dsfm::python
