#include <fmt/core.h>

#include <csignal>

#include "support/messages.hpp"
#include "support/random.hpp"
#include "tools/slow_problem.hpp"

namespace dsfm::test {
namespace {

/// Starts the slow problem as $pid, and runs `then` once it shows progress. A shell's background
/// job ignores SIGINT, so `env` sets what is inherited.
Outcome while_solving(const Shell& shell, std::string_view inherited, std::string_view flags,
                      std::string_view then) {
  write_slow_problem(shell);
  return shell.run(
      fmt::format("mkfifo log; env --default-signal {} {} {} -v --json 2>log & pid=$!\n"
                  "exec 3<log; grep -q -m1 gap <&3; cat <&3 >&2 &\n{}\nwait $pid",
                  inherited, slow_command, flags, then));
}

TEST_CASE("Ctrl-C, SIGTERM and SIGHUP give the best set so far") {
  for (const char* signal : {"INT", "TERM", "HUP"}) {
    INFO(signal);
    const Shell shell;
    const Outcome outcome =
        while_solving(shell, "", "-o set", fmt::format("kill -{} $pid", signal));
    CHECK(outcome.exit_code == 3);
    CHECK(outcome.text("status") == "interrupted");
    CHECK(outcome.number("lower_bound") > -1e6);
    CHECK(std::stod(shell.run("wc -l <set").out) == outcome.number("size"));
  }
}

TEST_CASE("Ctrl-C in a large denoise gives the best picture so far") {
  const Shell shell;
  convex::Random random(1);
  std::string pixels(std::size_t{1} << 21U, 0);
  for (char& pixel : pixels) pixel = static_cast<char>(random.uniform(0, 100));
  shell.write("noise.pgm", "P5 2048 1024 255\n" + pixels);
  // Once it has read its input, the command catches SIGINT from when it starts to solve. That is
  // bit 2 of the mask.
  const Outcome outcome = shell.run(
      "mkfifo in; env --default-signal dsfm denoise in --real --smoothness 40 -o clean.npy --json "
      "&\n"
      "cat noise.pgm >in; while grep -q '^SigCgt:.*[014589cd]$' /proc/$!/status; do :; done\n"
      "kill -INT $!; wait $!");
  CHECK(outcome.exit_code == 3);
  CHECK(outcome.text("status") == "interrupted");
  CHECK(shell.read("clean.npy").size() > pixels.size() * sizeof(double));
}

TEST_CASE("a second Ctrl-C ends the program") {
  const Shell shell;
  // With no reader for its output, the program cannot end by itself. The pause makes the signals
  // two presses, and the pipe is opened at last so that a failure is no hang.
  REQUIRE(shell.run("mkfifo set").exit_code == 0);
  const Outcome outcome =
      while_solving(shell, "", "-o set",
                    "kill -INT $pid; while grep -q '^ShdPnd:.*[1-9a-f]' /proc/$pid/status; do :; "
                    "done; sleep 0.5; kill -INT $pid; exec 4<>set");
  CHECK(outcome.exit_code == 128 + SIGINT);
  CHECK(outcome.out.empty());
}

TEST_CASE("a signal that is ignored at the start stays ignored") {
  const Shell shell;
  const Outcome outcome = while_solving(shell, "--ignore-signal=INT,TERM,HUP", "",
                                        "kill -INT $pid; kill -TERM $pid; kill -HUP $pid");
  CHECK(outcome.text("status") == "optimal");
}

TEST_CASE("a signal ends the wait for a pipe's reader, and leaves no file behind") {
  const Shell shell;
  shell.write("edges", "1 2\n");
  const Outcome outcome = shell.run(
      "mkfifo first second; dsfm hypercut edges -o first --certificate second --path chain &\n"
      "cat first; kill -TERM $!; exec 3<>second; wait $!");
  CHECK(outcome.exit_code == 128 + SIGTERM);
  CHECK(shell.run("ls -A | grep -c -e tmp -e chain").out == "0\n");
}

}  // namespace
}  // namespace dsfm::test
