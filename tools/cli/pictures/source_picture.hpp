// The picture or the volume that segment and denoise work on.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/console.hpp"
#include "cli/outputs/label_map.hpp"
#include "dsfm/io/pictures.hpp"
#include "dsfm/vision/picture.hpp"

namespace dsfm::cli {

class SourcePicture {
 public:
  /// What becomes of a fourth channel that is plainly alpha, unless --channels is given.
  enum class Alpha { kept, left_out };

  /// Adds --dimensions and --channels.
  void declare(Flags flags);

  /// Throws FileError. The samples may not yet be finite.
  void read(const std::string& path, Alpha alpha, const Warn& warn);
  /// Throws FileError, naming the sample, unless all are.
  void require_finite();
  /// From now on it has one channel.
  void make_grey();

  /// Reads marks or a mask of the same shape, with the slices of a volume one below the other.
  [[nodiscard]] io::Image read_layer(const std::string& path, const Warn& warn) const;

  [[nodiscard]] vision::Picture& picture() { return picture_; }
  [[nodiscard]] const vision::Picture& picture() const { return picture_; }
  /// All that the file says, without its values.
  [[nodiscard]] const io::Array& file() const { return file_; }
  [[nodiscard]] const ImageSpace& space() const { return space_; }
  [[nodiscard]] std::size_t pixels() const { return picture_.samples.size() / picture_.channels; }

 private:
  void choose_channel_axis(io::ArrayForm& form, const Warn& warn) const;

  std::optional<std::int64_t> dimensions_;
  std::vector<int> channels_;
  io::Array file_;
  ImageSpace space_;
  vision::Picture picture_;
};

}  // namespace dsfm::cli
