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

/// Runs work(options) in a session of its own.
template <class Work>
auto run_with(const py::dict& settings, Work work) {
  const auto session = std::make_shared<SetRun>(settings);
  return session->run(
      [&options = session->options, own = std::move(work)] { return own(options); });
}

}  // namespace dsfm::python
