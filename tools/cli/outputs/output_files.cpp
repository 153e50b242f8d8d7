#include "cli/outputs/output_files.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "cli/outputs/held_signals.hpp"
#include "io/files/input_file.hpp"
#include "io/files/output_file.hpp"
#include "io/pictures/array_files.hpp"

namespace dsfm::cli {
namespace {

struct Claim {
  std::string flag;
  io::Destination destination;
};

std::vector<Claim>& claims() {
  static std::vector<Claim> all;
  return all;
}

bool collide(const io::Destination& a, const io::Destination& b) {
  if (a.path.empty() && b.path.empty()) return true;  // Both are "-".
  // A device or a pipe can take any number of outputs.
  return a.status ? b.is_file(*a.status) : a.path == b.path;
}

void refuse_claimed_input(int descriptor, const std::string& name) {
  for (const auto& [flag, destination] : claims()) {
    if (destination.is_file_of(descriptor))
      throw std::invalid_argument(fmt::format("{} would replace the input {}", flag, name));
  }
}

}  // namespace

void claim_output(const std::string& flag, const std::string& path) {
  io::Destination destination(path);
  {
    // A regular file is tried with a temporary one, which a signal must not leave behind.
    std::optional<HeldSignals> held;
    if (destination.kind == io::Destination::Kind::file) held.emplace();
    io::check_writable(destination);
  }
  for (const Claim& earlier : claims()) {
    if (collide(earlier.destination, destination))
      throw std::invalid_argument(fmt::format("{} and {} name the same file", earlier.flag, flag));
  }
  claims().push_back({flag, std::move(destination)});
  io::set_input_guard(refuse_claimed_input);
}

void write_files(std::span<const OutputFile> files) {
  std::vector<io::Delivery> deliveries;
  for (const auto& [path, bytes] : files) {
    for (io::Delivery& part : io::deliveries_of(path, bytes)) deliveries.push_back(std::move(part));
  }
  const std::vector<io::Delivery> regular = io::write_streams(std::move(deliveries));
  if (regular.empty()) return;
  const HeldSignals held;
  io::replace_files(regular, [&] { return held.any_waiting(); });
}

bool takes_standard_output(const std::string& path) {
  return path == "-" || io::Destination(path).is_file_of(STDOUT_FILENO);
}

}  // namespace dsfm::cli
