#include "cli/outputs/output_files.hpp"

#include <unistd.h>

#include <utility>
#include <vector>

#include "cli/outputs/held_signals.hpp"
#include "io/files/output_file.hpp"

namespace dsfm::cli {

void write_files(std::span<const OutputFile> files) {
  std::vector<io::Delivery> deliveries;
  for (const auto& [path, bytes] : files) deliveries.push_back({io::Destination(path), bytes});
  const std::vector<io::Delivery> regular = io::write_streams(std::move(deliveries));
  if (regular.empty()) return;
  const HeldSignals held;
  io::replace_files(regular, [&] { return held.any_waiting(); });
}

bool takes_standard_output(const std::string& path) {
  return path == "-" || io::Destination(path).is_file_of(STDOUT_FILENO);
}

}  // namespace dsfm::cli
