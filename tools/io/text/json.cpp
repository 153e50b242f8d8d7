#include "io/text/json.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>

#include "io/base/limits.hpp"
#include "io/base/messages.hpp"

namespace dsfm::io {
namespace {

using Json = nlohmann::json;

/// Builds the tree from the parser's events. The library's own builder keeps the last of two equal
/// keys without a word, and has no limit on depth.
class TreeBuilder final : public nlohmann::json_sax<Json> {
 public:
  TreeBuilder(const Text& text, Json& root, JsonDocument::Keys& keys)
      : text_(text), keys_(keys), next_(&root) {}

  bool null() override { return add(nullptr); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(number_integer_t value) override { return add(value); }
  bool number_unsigned(number_unsigned_t value) override { return add(value); }
  bool number_float(number_float_t value, const string_t& /*spelled*/) override {
    return add(value);
  }
  bool string(string_t& value) override { return add(std::move(value)); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(Json::object()); }
  bool start_array(std::size_t /*size*/) override { return open(Json::array()); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    const auto [entry, is_new] = open_.back()->get_ref<Json::object_t&>().try_emplace(name);
    if (!is_new)
      throw FileError(text_.name(), fmt::format("an object has the key {} twice", in_quotes(name)));
    if (open_.size() == 2 && open_[0]->is_object()) keys_.emplace_back(open_[1], &entry->first);
    next_ = &entry->second;
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::detail::exception& error) override {
    constexpr std::size_t longest = 160;
    std::string_view cause = error.what();
    const std::size_t dash = cause.find(" - ");
    cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find("] ") + 2);
    cause = cause.substr(0, std::min(longest, cause.find("; last read")));
    const std::size_t at = std::min(std::max<std::size_t>(position, 1) - 1, text_.content().size());
    text_.fail(text_.content().data() + at, fmt::format("not valid JSON: {}", cause));
  }

 private:
  bool add(Json value) {
    if (!open_.empty() && open_.back()->is_array()) next_ = &open_.back()->emplace_back();
    *next_ = std::move(value);
    return true;
  }

  bool open(Json container) {
    if (open_.size() == limits::depth) {
      throw FileError(text_.name(),
                      fmt::format("JSON nested deeper than the limit of {}", limits::depth));
    }
    add(std::move(container));
    open_.push_back(next_);
    return true;
  }

  bool close() {
    open_.pop_back();
    return true;
  }

  const Text& text_;
  JsonDocument::Keys& keys_;
  std::vector<Json*> open_;
  Json* next_;
};

std::optional<std::string> path_to(const Json& from, const Json* target) {
  if (&from == target) return "";
  if (!from.is_structured()) return std::nullopt;
  for (const auto& child : from.items()) {
    if (const auto rest = path_to(child.value(), target)) {
      return (from.is_array() ? "[" + child.key() + "]" : "." + child.key()) + *rest;
    }
  }
  return std::nullopt;
}

}  // namespace

JsonDocument::JsonDocument(const Text& text)
    : name_(text.name()), bytes_(text.content().size()), root_(std::make_unique<Json>()) {
  TreeBuilder builder(text, *root_, inner_keys_);
  Json::sax_parse(text.content(), &builder, Json::input_format_t::json, /*strict=*/true,
                  /*ignore_comments=*/true);
}

JsonDocument::~JsonDocument() = default;

std::size_t JsonValue::file_bytes() const { return document_->bytes_; }

void JsonValue::fail(std::string_view cause) const {
  std::string path = path_to(*document_->root_, value_).value_or("");
  if (path.starts_with('.')) path.erase(0, 1);
  throw FileError(path.empty() ? document_->name_ : document_->name_ + ": " + path, cause);
}

void JsonValue::expect(bool holds, std::string_view kind) const {
  if (holds) return;
  const std::string found = value_->is_structured() ? fmt::format("an {}", value_->type_name())
                            : is_string()
                                ? "the string " + in_quotes(value_->get_ref<const std::string&>())
                                : value_->dump();
  fail(fmt::format("expected {}, found {}", kind, found));
}

void JsonValue::require_object() const { expect(value_->is_object(), "an object"); }

std::optional<JsonValue> JsonValue::find(std::string_view key) const {
  require_object();
  const auto found = value_->find(key);
  if (found == value_->end()) return std::nullopt;
  return JsonValue(*document_, *found);
}

JsonValue JsonValue::operator[](std::string_view key) const {
  const auto found = find(key);
  if (!found) fail(fmt::format("\"{}\" is missing", key));
  return *found;
}

void JsonValue::allow_keys(std::initializer_list<std::string_view> keys) const {
  require_object();
  for (const auto& entry : value_->get_ref<const Json::object_t&>()) {
    if (std::ranges::find(keys, entry.first) != keys.end()) continue;
    fail(fmt::format("unknown key {}; the keys here are {}", in_quotes(entry.first),
                     fmt::join(keys, ", ")));
  }
}

std::vector<JsonValue> JsonValue::items() const {
  expect(value_->is_array(), "an array");
  std::vector<JsonValue> result;
  result.reserve(value_->size());
  for (const Json& item : *value_) result.push_back({*document_, item});
  return result;
}

std::vector<std::string_view> JsonValue::keys() const {
  require_object();
  std::vector<std::string_view> result;
  for (const auto& [object, key] : document_->inner_keys_) {
    if (object == value_) result.emplace_back(*key);
  }
  assert(result.size() == value_->size());
  return result;
}

bool JsonValue::is_array() const { return value_->is_array(); }
std::size_t JsonValue::key_count() const { return value_->is_object() ? value_->size() : 0; }
bool JsonValue::is_string() const { return value_->is_string(); }
bool JsonValue::is_number() const { return value_->is_number(); }

const std::string& JsonValue::string() const {
  expect(is_string(), "a string");
  return value_->get_ref<const std::string&>();
}

bool JsonValue::boolean() const {
  expect(value_->is_boolean(), "true or false");
  return value_->get<bool>();
}

double JsonValue::number() const {
  expect(is_number(), "a number");
  return value_->get<double>();
}

std::int64_t JsonValue::integer(std::int64_t least, std::int64_t most) const {
  const double value = is_number() ? number() : std::numeric_limits<double>::quiet_NaN();
  if (value != std::floor(value) || value < static_cast<double>(least) ||
      value > static_cast<double>(most)) {
    expect(false,
           least <= most ? fmt::format("a whole number from {} to {}", least, most) : "nothing");
  }
  return static_cast<std::int64_t>(value);
}

std::string JsonValue::digits() const {
  constexpr std::int64_t exact_range = std::int64_t{1} << 53;
  return value_->is_number_integer() ? value_->dump()
                                     : std::to_string(integer(-exact_range, exact_range));
}

std::vector<double> JsonValue::numbers() const {
  std::vector<double> result;
  for (const JsonValue& item : items()) result.push_back(item.number());
  return result;
}

std::vector<int> JsonValue::indices(std::int64_t count) const {
  std::vector<int> result;
  for (const JsonValue& item : items())
    result.push_back(static_cast<int>(item.integer(0, count - 1)));
  return result;
}

std::string json_string(std::string_view text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string json_number(double number) {
  constexpr double largest = std::numeric_limits<double>::max();
  return fmt::format("{}", std::clamp(number + 0.0, -largest, largest));
}

}  // namespace dsfm::io
