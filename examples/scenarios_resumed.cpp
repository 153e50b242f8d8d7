// A run that ends early, as when a job's time is up, and a second that takes it up from its
// journal.
//
// Run: scenarios_resumed scenarios.journal
// Prints: first run: interrupted, after 72 calls
// Prints: second run: optimal at 288, with 72 answers from the journal
#include <cmath>
#include <iostream>
#include <numeric>

#include "two_stage.hpp"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  dsfm::convex::Problem problem = first_stage();
  for (int number = 0; number < scenarios; ++number)
    problem.add_term({{0, 1, 2}, scenario(number)});

  const auto stop_soon = [](const dsfm::convex::Progress& now) { return now.round < 3; };
  const auto first = minimize(problem, {.progress = stop_soon, .journal = argv[1]});
  std::cout << "first run: " << to_string(first.status) << ", after "
            << std::reduce(first.calls.begin(), first.calls.end()) << " calls\n";

  const auto second = minimize(problem, {.journal = argv[1]});
  std::cout << "second run: " << to_string(second.status) << " at " << std::round(second.value)
            << ", with " << second.from_journal << " answers from the journal\n";
}
