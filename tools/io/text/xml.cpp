#include "io/text/xml.hpp"

#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <new>

#include "io/base/limits.hpp"
#include "io/base/words.hpp"

namespace dsfm::io {
namespace {

class XmlParser {
 public:
  XmlParser(const Text& text, XmlHandler& handler)
      : text_(text),
        handler_(handler),
        content_(trimmed(text.content())),
        // The text has been decoded, whatever its declaration says.
        parser_(XML_ParserCreate("UTF-8"), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_open, on_close);
    XML_SetCharacterDataHandler(parser_.get(), on_characters);
    XML_SetEntityDeclHandler(parser_.get(), on_entity);
  }

  void run() {
    constexpr std::size_t chunk = 1U << 24U;
    for (std::size_t at = 0; at <= content_.size(); at += chunk) {
      const std::string_view piece = content_.substr(at, chunk);
      const bool is_last = piece.size() < chunk;
      if (XML_Parse(parser_.get(), piece.data(), static_cast<int>(piece.size()), is_last ? 1 : 0) ==
          XML_STATUS_OK)
        continue;
      if (error_) std::rethrow_exception(error_);
      text_.fail(place(), fmt::format("not valid XML: {}",
                                      XML_ErrorString(XML_GetErrorCode(parser_.get()))));
    }
  }

 private:
  [[nodiscard]] const char* place() const {
    return content_.data() + std::max<XML_Index>(XML_GetCurrentByteIndex(parser_.get()), 0);
  }

  /// No exception may pass through the parser, which is written in C.
  template <class Step>
  static void guarded(void* data, const Step& step) {
    XmlParser& self = *static_cast<XmlParser*>(data);
    if (self.error_) return;
    try {
      step(self);
    } catch (...) {
      self.error_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  static void on_open(void* data, const char* spelled, const char** attributes) {
    guarded(data, [&](XmlParser& self) {
      if (++self.depth_ > limits::depth) {
        self.text_.fail(self.place(),
                        fmt::format("XML nested deeper than the limit of {}", limits::depth));
      }
      const std::string_view name = spelled;
      self.handler_.open({name.substr(name.find(':') + 1), attributes, self.place()});
    });
  }

  static void on_close(void* data, const char* /*name*/) {
    guarded(data, [](XmlParser& self) {
      --self.depth_;
      self.handler_.close();
    });
  }

  static void on_characters(void* data, const char* piece, int size) {
    guarded(data, [&](XmlParser& self) {
      self.handler_.characters({piece, static_cast<std::size_t>(size)});
    });
  }

  static void on_entity(void* data, const char* /*name*/, int /*is_parameter*/,
                        const char* /*value*/, int /*size*/, const char* /*base*/,
                        const char* /*system_id*/, const char* /*public_id*/,
                        const char* /*notation*/) {
    guarded(data, [](XmlParser& self) {
      self.text_.fail(self.place(), "the file declares an entity, and those are not expanded");
    });
  }

  const Text& text_;
  XmlHandler& handler_;
  std::string_view content_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::size_t depth_ = 0;
  std::exception_ptr error_;
};

}  // namespace

void parse_xml(const Text& text, XmlHandler& handler) { XmlParser(text, handler).run(); }

}  // namespace dsfm::io
