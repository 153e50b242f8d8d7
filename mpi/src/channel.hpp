// Messages between rank 0 and each other rank.
//
// A message with a body is sent only to a rank that is waiting for it, and one without a body never
// blocks its sender. So no two ranks can wait for each other.
#pragma once

#include <mpi.h>

#include <chrono>
#include <optional>
#include <string>

namespace dsfm::mpi {

enum class Tag {
  // From rank 0.
  assignment,
  cancel,  ///< Give up the assignment. It has no body.
  result,  ///< This or the next is rank 0's last message.
  failure,
  // To rank 0.
  inventory,  ///< A rank's first message.
  answer,
  report,
  interrupt,  ///< It has no body.
  done,       ///< A rank's last message. It has no body.
};

struct Message {
  int sender = 0;
  Tag tag = Tag::done;
  std::string body;
};

/// How long to sleep before looking for messages again. MPI's own waits keep a core busy, which an
/// oracle could use. This adds at most a tenth to any wait.
class Backoff {
 public:
  [[nodiscard]] std::chrono::microseconds next() const;

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// It has a communicator of its own, so its messages never meet the user's. If MPI fails, the job
/// ends, since the ranks could no longer agree on anything.
class Channel {
 public:
  /// Collective. Throws std::invalid_argument if MPI is not running, or the communicator is not one
  /// of a single group.
  explicit Channel(MPI_Comm communicator);
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int ranks() const { return ranks_; }
  /// Whether this process may have other threads. After a plain MPI_Init it may not.
  [[nodiscard]] bool allows_threads() const { return thread_level_ >= MPI_THREAD_FUNNELED; }

  void send(int receiver, Tag tag, const std::string& body) const;
  void signal(int receiver, Tag tag) const;
  /// One sender's messages arrive in their order.
  [[nodiscard]] std::optional<Message> try_receive() const;
  [[nodiscard]] Message receive() const;

 private:
  MPI_Comm communicator_ = MPI_COMM_NULL;
  int rank_ = 0;
  int ranks_ = 1;
  int thread_level_ = MPI_THREAD_SINGLE;
};

}  // namespace dsfm::mpi
