// The work of rank 0: sharing each batch of questions out among the ranks, itself included.
#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <vector>

#include "serving.hpp"

namespace dsfm::mpi {

class Leader {
 public:
  /// Waits for every rank's inventory. The arguments must outlive it, and `interrupt` may be null.
  Leader(const Channel& channel, const LocalOracles& oracles, const std::atomic<bool>* interrupt);

  /// Throws std::invalid_argument unless the ranks have stated the same black boxes.
  void check_agreement() const;
  /// It is set, during a batch, once any rank's flag is.
  [[nodiscard]] const std::atomic<bool>& interrupt() const { return interrupted_; }

  /// Returns, for each question, whether all of its answer has been delivered. Different questions'
  /// answers may be delivered at once, on different threads. Every rank is idle again before it
  /// returns or throws.
  std::vector<bool> ask(Assignment batch, const Deliver& deliver,
                        const std::function<bool()>& cancelled);

  /// Sends every rank the run's result or its failure, and waits until they have it.
  void finish(Tag tag, const std::string& body) const;

 private:
  class Round;

  [[nodiscard]] bool holds(int rank, std::size_t term) const {
    return inventories_[rank].terms[term] != Inventory::Availability::not_here;
  }
  /// Nothing if several ranks hold the term. Throws std::invalid_argument if none does.
  [[nodiscard]] std::optional<int> owner_of(std::size_t term) const;
  void poll_own_interrupt();

  const Channel& channel_;
  const LocalOracles& oracles_;
  const std::atomic<bool>* own_interrupt_;
  std::atomic<bool> interrupted_ = false;
  std::vector<Inventory> inventories_;  // By rank.
  /// By term, as last measured. It decides who answers a question, and so no result.
  std::vector<double> seconds_a_call_;
};

}  // namespace dsfm::mpi
