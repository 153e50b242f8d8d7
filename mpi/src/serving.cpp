#include "serving.hpp"

#include <thread>
#include <utility>

namespace dsfm::mpi {
namespace {

/// Breaks off a question of many calls.
struct Cancelled {};

}  // namespace

Report execute(Assignment assignment, const LocalOracles& oracles, const Deliver& deliver,
               const std::function<bool()>& cancelled) {
  Report report;
  const Deliver take = [&](Answer answer) {
    if (assignment.streams_answers) {
      deliver(std::move(answer));
    } else {
      report.answers.push_back(std::move(answer));
    }
    if (cancelled()) throw Cancelled();
  };
  try {
    for (Question& question : assignment.questions) {
      const auto start = std::chrono::steady_clock::now();
      oracles.answer(question, take);
      report.seconds.push_back(
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
  } catch (const Cancelled&) {
    return report;
  } catch (...) {
    report.failure = current_failure();
  }
  return report;
}

std::string serve(const Channel& channel, const LocalOracles& oracles,
                  const std::atomic<bool>* interrupt) {
  const auto next_message = [&] {
    if (interrupt != nullptr && *interrupt) {
      channel.signal(0, Tag::interrupt);
      interrupt = nullptr;
    }
    return channel.try_receive();
  };
  const Deliver send_at_once = [&](const Answer& answer) {
    channel.send(0, Tag::answer, packed(answer));
  };
  // Nothing but a cancellation comes during an assignment.
  const auto cancelled = [&] { return next_message().has_value(); };

  channel.send(0, Tag::inventory, packed(oracles.inventory));
  for (Backoff backoff;;) {
    std::optional<Message> message = next_message();
    if (!message) {
      std::this_thread::sleep_for(backoff.next());
    } else if (message->tag == Tag::assignment) {
      const Report report =
          execute(unpacked<Assignment>(message->body), oracles, send_at_once, cancelled);
      channel.send(0, Tag::report, packed(report));
      backoff = Backoff();
    } else if (message->tag != Tag::cancel) {
      channel.signal(0, Tag::done);
      if (message->tag == Tag::failure) throw_failure(unpacked<Failure>(message->body));
      return std::move(message->body);
    }
  }
}

}  // namespace dsfm::mpi
