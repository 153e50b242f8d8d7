#pragma once

#include "dsfm/minimize.hpp"
#include "session.hpp"

namespace dsfm::python {

/// The options of a run on sets or labels, and the session that they lead to. It gives each batch
/// of queries to the settings' "answer", as one SetRound.
class SetRun final : public Session, private ChainExecutor {
 public:
  /// The caller keeps the settings' callables alive.
  explicit SetRun(const py::dict& settings);

  using Session::run;

  Options options;

 private:
  void run(const Problem& problem, std::span<ChainQuery> batch,
           const std::function<bool()>& cancelled) override;

  py::handle answer_;
};

}  // namespace dsfm::python
