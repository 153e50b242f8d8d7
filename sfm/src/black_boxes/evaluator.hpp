// Stands between a run and its black boxes. It answers what it can from memory and from the
// journal, sends the rest of a batch through the executor in one call, and counts and remembers
// what comes back.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "black_boxes/known_sets.hpp"
#include "families/callables.hpp"
#include "run/run.hpp"

namespace dsfm {

class Evaluator {
 public:
  /// The user's callables, or a built-in family that is to be treated like them.
  struct Source {
    std::shared_ptr<const Family> family;
    /// The same family, if it is the user's.
    const Callables* callables;
    std::vector<KnownSets> known;
  };

  /// A request in the source's own terms and positions.
  struct Request {
    Source* source = nullptr;
    std::size_t term = 0;
    std::span<const int> order;
    std::size_t first = 0;
    std::span<double> values;
    bool may_recur = true;
  };

  /// Both must outlive this object.
  Evaluator(const Problem& problem, Run& run) : problem_(problem), run_(run) {}

  /// The result lasts as long as this object.
  Source& add_source(std::shared_ptr<const Family> family);

  /// As BlackBox has them.
  static void recall(const Request& request);
  bool ask(std::span<Request> batch, BlackBox::Patience patience);
  [[nodiscard]] bool thread_safe(const Source& source, std::size_t term) const;

  [[nodiscard]] const convex::Workers& workers() const { return run_.limits.workers; }

 private:
  struct Pending;
  static void prepare(Request& request, Pending& pending);
  void send(std::span<Pending> batch, const std::function<bool()>& cancelled);
  void consult_journal(Pending& pending);
  void write_to_journal(Pending& pending, std::size_t begin, std::size_t end);
  static void check(const Request& request, std::size_t index, double value);
  void keep(Pending& pending);

  const Problem& problem_;
  Run& run_;
  std::deque<Source> sources_;
  std::size_t pins_ = 1;
};

}  // namespace dsfm
