#include "cli/outputs/output_files.hpp"

#include <unistd.h>

#include <utility>
#include <vector>

#include "cli/outputs/held_signals.hpp"
#include "io/files/output_file.hpp"
#include "io/pictures/array_files.hpp"

namespace dsfm::cli {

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
