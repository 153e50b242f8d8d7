// Parsed JSON, with accessors whose errors say where in the file the fault is. It keeps the
// parser's large header out of the readers.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dsfm/export.hpp"
#include "io/text/text.hpp"

namespace dsfm::io {

class JsonDocument;

/// A value in a document, which must outlive it. Every accessor throws FileError on a wrong type.
class DSFM_API JsonValue {
 public:
  [[nodiscard]] JsonValue operator[](std::string_view key) const;
  [[nodiscard]] std::optional<JsonValue> find(std::string_view key) const;
  /// Refuses any other key, since a misspelt one would silently take its default.
  void allow_keys(std::initializer_list<std::string_view> keys) const;
  [[nodiscard]] std::vector<JsonValue> items() const;
  /// In the file's order. This must be a value of the root object.
  [[nodiscard]] std::vector<std::string_view> keys() const;

  void require_object() const;
  /// The number of an object's keys; 0 for any other value.
  [[nodiscard]] std::size_t key_count() const;
  [[nodiscard]] bool is_array() const;
  [[nodiscard]] bool is_string() const;
  [[nodiscard]] bool is_number() const;
  [[nodiscard]] const std::string& string() const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] double number() const;
  [[nodiscard]] std::int64_t integer(std::int64_t least, std::int64_t most) const;
  /// The digits of a whole number of up to 64 bits, which a double might not hold.
  [[nodiscard]] std::string digits() const;
  [[nodiscard]] std::vector<double> numbers() const;
  /// Whole numbers from 0 to count − 1.
  [[nodiscard]] std::vector<int> indices(std::int64_t count) const;

  /// The size of the whole file.
  [[nodiscard]] std::size_t file_bytes() const;

  /// Throws FileError, naming the path to this value, such as terms[3].weights[0].
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  friend class JsonDocument;
  JsonValue(const JsonDocument& document, const nlohmann::json& value)
      : document_(&document), value_(&value) {}

  void expect(bool holds, std::string_view kind) const;

  const JsonDocument* document_;
  const nlohmann::json* value_;
};

class DSFM_API JsonDocument {
 public:
  /// Each is an object and one of its keys.
  using Keys = std::vector<std::pair<const nlohmann::json*, const std::string*>>;

  /// Throws FileError for bad syntax, a key given twice, or nesting beyond the limit.
  explicit JsonDocument(const Text& text);
  JsonDocument(const JsonDocument&) = delete;
  JsonDocument& operator=(const JsonDocument&) = delete;
  ~JsonDocument();

  [[nodiscard]] JsonValue root() const { return {*this, *root_}; }

 private:
  friend class JsonValue;
  std::string name_;
  std::size_t bytes_;
  std::unique_ptr<nlohmann::json> root_;
  /// Those of the objects right under the root, in the file's order, which the tree does not keep.
  Keys inner_keys_;
};

/// A JSON string literal.
[[nodiscard]] DSFM_API std::string json_string(std::string_view text);
/// A JSON number that reads back exactly. JSON has no infinity, so that becomes the largest double.
[[nodiscard]] DSFM_API std::string json_number(double number);

}  // namespace dsfm::io
