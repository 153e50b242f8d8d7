// Spreads the calls of costly oracles over the ranks of an MPI job.
//
// Every rank states the same problem, and calls `minimize` with it. Rank 0 runs the solver. All
// ranks answer its questions, one at a time each, and all get its result. That is the result of one
// process, if each oracle's answer depends only on the question.
#pragma once

#include <mpi.h>

#include <optional>
#include <span>
#include <stdexcept>

#include "dsfm/convex/block_program.hpp"
#include "dsfm/convex/minimize.hpp"
#include "dsfm/export.hpp"
#include "dsfm/minimize.hpp"

namespace dsfm::mpi {

/// Stands for a function or an oracle that this rank does not have. A term that only one rank has
/// is always answered there. Any other goes to whichever of its ranks is idle.
///
/// Give `elsewhere` itself, and not a function that calls it. If the term has a chain function,
/// give it for that too. Calls to it throw, so `Problem::value` and `verify` need all the real
/// functions.
struct DSFM_API Elsewhere {
  double operator()(const Subset& /*set*/) const { refuse(); }
  void operator()(std::span<const int> /*order*/, std::span<double> /*values*/) const { refuse(); }
  double operator()(convex::ConstVectorRef /*x*/, const convex::VectorRef& /*subgradient*/) const {
    refuse();
  }
  std::optional<convex::Halfspace> operator()(convex::ConstVectorRef /*x*/) const { refuse(); }

 private:
  [[noreturn]] static void refuse() { throw std::logic_error("it is on another rank"); }
};

inline constexpr Elsewhere elsewhere;

/// Collective over the communicator. Only the calling thread uses MPI, so MPI_THREAD_FUNNELED is
/// enough. Rank 0 may then call a `thread_safe` oracle on another thread. Under MPI_THREAD_SINGLE,
/// as after a plain MPI_Init, no thread is started, whatever the option `threads`.
///
/// The options are rank 0's: only it calls `progress`, and only it opens the `journal`. They must
/// name no executor. The `interrupt` flag of any rank stops all, in the next round.
///
/// Whatever is thrown on one rank is thrown on all, with the same message. A type that is not
/// dsfm's arrives on the other ranks as a standard one, and an oracle's own exception is not
/// nested.
///
/// It throws std::invalid_argument if some term is on no rank, or if the ranks' oracles differ in
/// their numbers, supports, declared errors, granularities, outer radii, or in having a chain
/// function. The rest of the problem, such as its linear terms and constraints, is rank 0's, and is
/// not compared.
[[nodiscard]] DSFM_API Result minimize(MPI_Comm communicator, const Problem& problem,
                                       const Options& options = {});
[[nodiscard]] DSFM_API convex::Result minimize(MPI_Comm communicator,
                                               const convex::Problem& problem,
                                               const convex::Options& options = {});
[[nodiscard]] DSFM_API convex::Result minimize(MPI_Comm communicator,
                                               const convex::BlockProgram& program,
                                               const convex::Options& options = {});

}  // namespace dsfm::mpi
