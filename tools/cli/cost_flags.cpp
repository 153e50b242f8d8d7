#include "cli/cost_flags.hpp"

#include <stdexcept>
#include <string>

#include "formats/words.hpp"

namespace dsfm::tools {

void add_penalty_flag(Flags flags, const Flag& flag, Penalty& penalty) {
  flags.add_parsed(
      flag, [&penalty](const std::string& text) { penalty = parse_penalty(text); },
      to_string(penalty));
}

void add_distance_flag(Flags flags, const Flag& flag, Distance& distance) {
  using enum Distance::Kind;
  static const Choices<Distance::Kind> kinds = {
      {"potts", potts}, {"linear", linear}, {"quadratic", quadratic}};
  const auto read = [&distance](const std::string& text) {
    const std::size_t colon = text.find(':');
    distance = {kinds.value_of(text.substr(0, colon))};
    if (colon == std::string::npos) return;
    distance.truncation = parse_number(text.substr(colon + 1)).value_or(0);
    if (distance.truncation <= 0)
      throw std::invalid_argument("in " + in_quotes(text) + ", T must be a positive number");
  };
  flags.add_parsed(flag, read, kinds.word_for(distance.kind));
}

}  // namespace dsfm::tools
