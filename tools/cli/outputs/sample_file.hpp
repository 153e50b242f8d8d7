#pragma once

#include <string>
#include <vector>

#include "cli/console.hpp"
#include "io/pictures/array_files.hpp"

namespace dsfm::cli {

/// New samples for a picture, in the format that the output's name asks for, and at as much of
/// their precision as that can hold.
class SampleFile {
 public:
  /// `source` needs no values. `whole` says that the samples will fit its type. Throws FileError if
  /// the format cannot hold such a picture.
  SampleFile(std::string path, io::Array source, bool whole);

  [[nodiscard]] std::string content(std::vector<double> samples, const Warn& warn) const;

 private:
  std::string path_;
  io::ArrayFormat format_;
  io::Array form_;
  bool source_is_real_;
};

}  // namespace dsfm::cli
