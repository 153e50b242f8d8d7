#pragma once

#include <stdexcept>

#include "dsfm/mpi.hpp"
#include "leader.hpp"

namespace dsfm::mpi {

/// One run on all ranks. Rank 0 calls `solve` with options whose executor is an `Executor` made
/// from its Leader.
template <class Executor, class Settings, class Solve>
auto run_on_all(MPI_Comm communicator, const LocalOracles& oracles, Settings options,
                const Solve& solve) {
  using Outcome = decltype(solve(options));
  const Channel channel(communicator);
  if (channel.rank() != 0) return unpacked<Outcome>(serve(channel, oracles, options.interrupt));

  Leader leader(channel, oracles, options.interrupt);
  Outcome outcome;
  try {
    leader.check_agreement();
    if (options.executor != nullptr) throw std::invalid_argument("dsfm::mpi takes no executor");
    Executor executor(leader);
    options.executor = &executor;
    options.interrupt = &leader.interrupt();
    // A negative count stays, to be refused.
    if (!channel.allows_threads() && options.threads >= 0) options.threads = 1;
    outcome = solve(options);
  } catch (...) {
    leader.finish(Tag::failure, packed(current_failure()));
    throw;
  }
  leader.finish(Tag::result, packed(outcome));
  return outcome;
}

/// `function` is a std::function.
template <class Function>
Inventory::Availability availability_of(const Function& function, bool thread_safe) {
  if (function.template target<Elsewhere>() != nullptr) return Inventory::Availability::not_here;
  return thread_safe ? Inventory::Availability::on_any_thread
                     : Inventory::Availability::on_calling_thread;
}

}  // namespace dsfm::mpi
