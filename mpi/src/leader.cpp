#include "leader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <future>
#include <list>
#include <stdexcept>
#include <thread>
#include <utility>

namespace dsfm::mpi {

/// Each rank first gets all the questions that only it can answer, in one message. The others go
/// out one by one as ranks fall idle. The slowest go first, so that all ranks end together.
class Leader::Round {
 public:
  Round(Leader& leader, Assignment batch, const Deliver& deliver,
        const std::function<bool()>& cancelled)
      : leader_(leader),
        channel_(leader.channel_),
        deliver_(deliver),
        cancelled_(cancelled),
        questions_(std::move(batch.questions)),
        streams_answers_(batch.streams_answers),
        is_answered_(questions_.size(), false),
        ranks_(channel_.ranks()) {
    for (const Question& question : questions_) {
      if (const auto owner = leader.owner_of(question.term)) {
        ranks_[*owner].owned.push_back(question.place);
      } else {
        shared_.push_back(question.place);
      }
    }
    const auto seconds = [&](std::size_t place) {
      const Question& question = questions_[place];
      return leader.seconds_a_call_[question.term] * static_cast<double>(question.calls);
    };
    shared_.sort([&](std::size_t a, std::size_t b) { return seconds(a) > seconds(b); });
  }

  std::vector<bool> run() {
    for (Backoff backoff;;) {
      dispatch();
      // Rank 0 comes last, since it may have to answer on this thread.
      if (auto own = next_assignment(0)) start_own(std::move(*own));
      if (std::ranges::all_of(ranks_, &RankState::is_idle)) break;
      if (take_message() || take_own_report(backoff.next())) backoff = Backoff();
    }
    if (failure_) throw_failure(*failure_);
    return std::move(is_answered_);
  }

 private:
  struct RankState {
    /// These two are places in the batch.
    std::vector<std::size_t> owned;
    std::vector<std::size_t> assigned;
    bool has_nothing_left = false;

    [[nodiscard]] bool is_idle() const { return assigned.empty(); }
  };

  /// Stops the round if there is a reason to, and otherwise gives work to each idle rank but 0.
  void dispatch() {
    leader_.poll_own_interrupt();
    if (failure_ || cancelled_()) stop_all();
    for (int rank = channel_.ranks() - 1; rank > 0; --rank) {
      if (const auto assignment = next_assignment(rank))
        channel_.send(rank, Tag::assignment, packed(*assignment));
    }
  }

  /// If there is one, the rank counts as busy from now on.
  std::optional<Assignment> next_assignment(int rank) {
    RankState& state = ranks_[rank];
    if (is_stopped_ || !state.is_idle() || state.has_nothing_left) return std::nullopt;
    state.assigned = std::exchange(state.owned, {});
    if (state.is_idle()) {
      const auto next = std::ranges::find_if(
          shared_, [&](std::size_t place) { return leader_.holds(rank, questions_[place].term); });
      state.has_nothing_left = next == shared_.end();
      if (state.has_nothing_left) return std::nullopt;
      state.assigned = {*next};
      shared_.erase(next);
    }
    Assignment assignment{.streams_answers = streams_answers_};
    for (const std::size_t place : state.assigned)
      assignment.questions.push_back(questions_[place]);
    return assignment;
  }

  /// On another thread if MPI and the oracles allow, so that this one can keep the other ranks
  /// busy. Otherwise this one attends to them, and to the limits, between two calls.
  void start_own(Assignment assignment) {
    const auto is_safe = [&](const Question& question) {
      return leader_.inventories_[0].terms[question.term] == Inventory::Availability::on_any_thread;
    };
    const bool may_move =
        channel_.allows_threads() && std::ranges::all_of(assignment.questions, is_safe);
    // If no thread can be started, the first policy falls back on the second.
    const auto policy =
        may_move ? std::launch::async | std::launch::deferred : std::launch::deferred;
    const auto between_calls = [this, leading_thread = std::this_thread::get_id()] {
      for (bool has_message = std::this_thread::get_id() == leading_thread; has_message;) {
        dispatch();
        has_message = take_message();
      }
      return is_stopped_.load();
    };
    own_report_ = std::async(policy, [this, between_calls, own = std::move(assignment)]() mutable {
      return execute(std::move(own), leader_.oracles_, deliver_, between_calls);
    });
  }

  void stop_all() {
    if (is_stopped_.exchange(true)) return;
    for (int rank = 1; rank < channel_.ranks(); ++rank) {
      if (!ranks_[rank].is_idle()) channel_.signal(rank, Tag::cancel);
    }
  }

  /// Returns whether there was one.
  bool take_message() {
    const std::optional<Message> message = channel_.try_receive();
    if (!message) return false;
    if (message->tag == Tag::interrupt) leader_.interrupted_ = true;
    if (message->tag == Tag::answer) take(unpacked<Answer>(message->body));
    if (message->tag == Tag::report) take(message->sender, unpacked<Report>(message->body));
    return true;
  }

  /// Waits that long for it, and returns whether it came.
  bool take_own_report(std::chrono::microseconds timeout) {
    if (!own_report_.valid()) {
      std::this_thread::sleep_for(timeout);
      return false;
    }
    if (own_report_.wait_for(timeout) == std::future_status::timeout) return false;
    take(0, own_report_.get());
    return true;
  }

  void take(Answer answer) {
    try {
      deliver_(std::move(answer));
    } catch (...) {
      note(current_failure());
    }
  }

  void take(int rank, Report report) {
    for (Answer& answer : report.answers) take(std::move(answer));
    for (std::size_t i = 0; i < report.seconds.size(); ++i) {
      const Question& question = questions_[ranks_[rank].assigned[i]];
      is_answered_[question.place] = true;
      leader_.seconds_a_call_[question.term] =
          report.seconds[i] / static_cast<double>(question.calls);
    }
    ranks_[rank].assigned.clear();
    if (report.failure) note(std::move(*report.failure));
  }

  /// Of several, the first term's is thrown, as in one process.
  void note(Failure failure) {
    if (!failure_ || failure.term < failure_->term) failure_ = std::move(failure);
  }

  Leader& leader_;
  const Channel& channel_;
  const Deliver& deliver_;
  const std::function<bool()>& cancelled_;
  std::vector<Question> questions_;
  bool streams_answers_;
  std::vector<bool> is_answered_;
  std::vector<RankState> ranks_;
  std::list<std::size_t> shared_;
  std::optional<Failure> failure_;
  std::atomic<bool> is_stopped_ = false;
  std::future<Report> own_report_;  // It is last, since its thread uses the others.
};

Leader::Leader(const Channel& channel, const LocalOracles& oracles,
               const std::atomic<bool>* interrupt)
    : channel_(channel),
      oracles_(oracles),
      own_interrupt_(interrupt),
      inventories_(channel.ranks()),
      seconds_a_call_(oracles.inventory.terms.size(), 1.0) {
  inventories_[0] = oracles.inventory;
  for (int missing = channel.ranks() - 1; missing > 0;) {
    const Message message = channel.receive();
    if (message.tag == Tag::interrupt) {
      interrupted_ = true;
    } else {
      inventories_[message.sender] = unpacked<Inventory>(message.body);
      --missing;
    }
  }
  poll_own_interrupt();
}

void Leader::check_agreement() const {
  for (int rank = 1; rank < channel_.ranks(); ++rank) {
    if (inventories_[rank].fingerprint == inventories_[0].fingerprint) continue;
    throw std::invalid_argument(
        fmt::format("the black boxes of rank {} differ from those of rank 0 in their numbers, "
                    "their supports or their options",
                    rank));
  }
}

std::optional<int> Leader::owner_of(std::size_t term) const {
  std::optional<int> owner;
  for (int rank = 0; rank < channel_.ranks(); ++rank) {
    if (holds(rank, term) && std::exchange(owner, rank)) return std::nullopt;
  }
  if (!owner) throw std::invalid_argument(fmt::format("term {} is on no rank", term));
  return owner;
}

void Leader::poll_own_interrupt() {
  if (own_interrupt_ != nullptr && *own_interrupt_) interrupted_ = true;
}

std::vector<bool> Leader::ask(Assignment batch, const Deliver& deliver,
                              const std::function<bool()>& cancelled) {
  return Round(*this, std::move(batch), deliver, cancelled).run();
}

void Leader::finish(Tag tag, const std::string& body) const {
  for (int rank = 1; rank < channel_.ranks(); ++rank) channel_.send(rank, tag, body);
  for (int missing = channel_.ranks() - 1; missing > 0;) {
    if (channel_.receive().tag == Tag::done) --missing;
  }
}

}  // namespace dsfm::mpi
