#include "dsfm/penalty.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <stdexcept>

#include "platform/number_text.hpp"

namespace dsfm {
namespace {

/// In the order of Penalty::Kind.
constexpr std::array<std::string_view, 6> names = {"all-or-nothing", "linear", "delta-linear",
                                                   "sqrt",           "clique", "pairs"};

}  // namespace

double Penalty::operator()(int inside, int pins) const {
  const double smaller = std::min(inside, pins - inside);
  if (smaller <= 0) return 0;
  switch (kind) {
    case Kind::all_or_nothing:
      return 1;
    case Kind::linear:
      return smaller;
    case Kind::delta_linear:
      return std::min(smaller, delta);
    case Kind::sqrt:
      return std::sqrt(smaller);
    case Kind::clique:
      return smaller * (pins - smaller) / (pins - 1);
    case Kind::pairs:
      break;
  }
  return smaller * (pins - smaller);
}

Penalty parse_penalty(std::string_view text) {
  const std::size_t colon = text.find(':');
  std::string name(text.substr(0, colon));
  for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  const auto* const found = std::ranges::find(names, name);
  Penalty penalty{static_cast<Penalty::Kind>(found - names.begin())};
  const bool takes_delta = penalty.kind == Penalty::Kind::delta_linear;
  if (found == names.end() || takes_delta != (colon != std::string_view::npos)) {
    throw std::invalid_argument(
        fmt::format("\"{}\" is not a penalty; use all-or-nothing, linear, delta-linear:D, sqrt, "
                    "clique or pairs",
                    text));
  }
  if (takes_delta) {
    if (platform::read_number(text.substr(colon + 1), penalty.delta) != std::errc() ||
        !std::isfinite(penalty.delta) || penalty.delta <= 0) {
      throw std::invalid_argument(fmt::format("in \"{}\", D must be a positive number", text));
    }
  }
  return penalty;
}

std::string to_string(const Penalty& penalty) {
  const std::string_view name = names.at(static_cast<std::size_t>(penalty.kind));
  if (penalty.kind != Penalty::Kind::delta_linear) return std::string(name);
  return fmt::format("{}:{}", name, penalty.delta);
}

}  // namespace dsfm
