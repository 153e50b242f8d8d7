#include "channel.hpp"

#include <algorithm>
#include <stdexcept>
#include <thread>

namespace dsfm::mpi {
namespace {

/// MPI counts in ints, so a longer body goes in pieces. The last is shorter than this.
constexpr std::size_t longest_piece = std::size_t{1} << 30U;

}  // namespace

std::chrono::microseconds Backoff::next() const {
  using std::chrono::microseconds;
  const auto waited = duration_cast<microseconds>(std::chrono::steady_clock::now() - start_);
  return std::clamp(waited / 10, microseconds(10), microseconds(1000));
}

Channel::Channel(MPI_Comm communicator) {
  int has_started = 0;
  int has_ended = 0;
  MPI_Initialized(&has_started);
  MPI_Finalized(&has_ended);
  if (has_started == 0 || has_ended != 0)
    throw std::invalid_argument("dsfm::mpi works only between MPI_Init and MPI_Finalize");
  int joins_two_groups = 0;
  if (communicator != MPI_COMM_NULL) MPI_Comm_test_inter(communicator, &joins_two_groups);
  if (communicator == MPI_COMM_NULL || joins_two_groups != 0)
    throw std::invalid_argument("the communicator is null, or joins two groups");
  MPI_Comm_dup(communicator, &communicator_);
  MPI_Comm_set_errhandler(communicator_, MPI_ERRORS_ARE_FATAL);
  MPI_Comm_rank(communicator_, &rank_);
  MPI_Comm_size(communicator_, &ranks_);
  MPI_Query_thread(&thread_level_);
}

Channel::~Channel() { MPI_Comm_free(&communicator_); }

void Channel::send(int receiver, Tag tag, const std::string& body) const {
  for (std::size_t begin = 0; begin <= body.size(); begin += longest_piece) {
    MPI_Send(body.data() + begin, static_cast<int>(std::min(longest_piece, body.size() - begin)),
             MPI_BYTE, receiver, static_cast<int>(tag), communicator_);
  }
}

void Channel::signal(int receiver, Tag tag) const {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Isend(nullptr, 0, MPI_BYTE, receiver, static_cast<int>(tag), communicator_, &request);
  MPI_Request_free(&request);
}

std::optional<Message> Channel::try_receive() const {
  int has_come = 0;
  MPI_Status status;
  // A probe may only fetch a message from the network, and leave it to the next probe to find.
  for (int probe = 0; probe < 2 && has_come == 0; ++probe)
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, communicator_, &has_come, &status);
  if (has_come == 0) return std::nullopt;

  Message message{status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG), {}};
  for (;;) {
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    const std::size_t begin = message.body.size();
    message.body.resize(begin + size);
    MPI_Recv(message.body.data() + begin, size, MPI_BYTE, message.sender, status.MPI_TAG,
             communicator_, MPI_STATUS_IGNORE);
    if (static_cast<std::size_t>(size) < longest_piece) return message;
    MPI_Probe(message.sender, status.MPI_TAG, communicator_, &status);
  }
}

Message Channel::receive() const {
  for (const Backoff backoff;; std::this_thread::sleep_for(backoff.next())) {
    if (auto message = try_receive()) return std::move(*message);
  }
}

}  // namespace dsfm::mpi
