// What NRRD and MetaImage share: a header of named fields, and numbers that follow it or lie in
// files that it names. Teem and ITK are not used: they open files by name, and have no limits.
#pragma once

#include <functional>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/arrays/numbers.hpp"
#include "io/files/deflation.hpp"
#include "io/files/input_file.hpp"

namespace dsfm::io {

/// Gives the bytes of a file that a header names. Throws FileError.
using ReadData = std::function<InputFile(const std::string& header, const std::string& name)>;

/// Looks for it from the header's folder, and takes only a regular file.
[[nodiscard]] InputFile read_beside(const std::string& header, const std::string& name);

/// How the numbers are kept.
struct Storage {
  enum class Encoding { raw, deflated, text };
  Encoding encoding = Encoding::raw;
  bool big_endian = false;
  /// Passed over in each file, in this order. Bytes of −1 mean that the numbers end the file.
  std::int64_t skipped_lines = 0;
  std::int64_t skipped_bytes = 0;
  /// Whether those bytes count in the unpacked data.
  bool skips_unpacked = false;
  /// Empty if the numbers follow the header. Otherwise a name; "LIST", for names on the remaining
  /// lines; or a pattern such as "z%03d.raw", with its first number, its last and its step.
  std::string files = {};
};

/// Each function throws FileError for what it cannot take.
class TextHeader {
 public:
  /// A field is the same under each of these names, whatever its letter case and spaces.
  using Keys = std::initializer_list<std::string_view>;

  explicit TextHeader(InputFile file) : file_(std::move(file)) {}

  /// Without the blanks around it. It is empty at the end of the file too.
  std::string_view next_line();
  [[nodiscard]] bool at_end() const { return position_ == file_.bytes.size(); }
  void add(std::string_view key, std::string_view value);

  /// Empty if the field is missing.
  [[nodiscard]] std::string text(Keys keys) const;
  /// The words between blanks, commas, brackets and quotes, in lower case.
  [[nodiscard]] std::vector<std::string> words(Keys keys) const;
  /// There must be `count` of them, unless the field is missing. "nan" is allowed.
  [[nodiscard]] std::vector<double> numbers(Keys keys, std::size_t count) const;
  [[nodiscard]] std::int64_t integer(Keys keys, std::int64_t least, std::int64_t otherwise) const;
  [[nodiscard]] Shape sizes(std::string_view count_key, std::string_view key) const;

  /// Reads numbers of the array's type, whose first axis is fastest. It uses up the file.
  void read_numbers(TypedArray& array, const Shape& sizes, int channel_axis, const Storage& storage,
                    const ReadData& read_data);

  [[noreturn]] void fail(std::string_view cause) const { throw FileError(file_.name, cause); }

 private:
  std::vector<std::string> data_files(const std::string& field);

  InputFile file_;
  std::size_t position_ = 0;
  std::map<std::string, std::string> fields_;
};

/// Three rows of four from a vector for each axis and an origin, all of one length. Those that
/// are missing are as in the identity.
[[nodiscard]] std::vector<double> to_world_from(const std::vector<double>& directions,
                                                const std::vector<double>& origin);

/// Changes between NIfTI's right and anterior, and the left and posterior of DICOM and ITK.
[[nodiscard]] std::vector<double> with_x_and_y_reversed(std::vector<double> to_world);

/// The header, and then the numbers with the channels and the first axis fastest.
[[nodiscard]] std::string with_numbers(std::string header, const ArrayForm& form,
                                       std::string_view bytes, Packing packing);

}  // namespace dsfm::io
