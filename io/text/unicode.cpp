#include "io/text/unicode.hpp"

#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>

#include <boost/locale/utf.hpp>
#include <fmt/format.h>
#include <iconv.h>

#include "efce/error.hpp"

namespace efce {

std::optional<char32_t> take_code_point(std::string_view& text) {
  namespace utf = boost::locale::utf;
  const char* next = text.data();
  const utf::code_point point = utf::utf_traits<char>::decode(next, text.data() + text.size());
  if (point == utf::illegal || point == utf::incomplete) return {};
  text.remove_prefix(next - text.data());
  return point;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (!take_code_point(text)) return false;
  }
  return true;
}

std::string_view append_as_utf8(std::string& text, std::string_view bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1)
    throw SystemError(
        fmt::format("this system's iconv cannot read {}: save the file as UTF-8", encoding));
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

  char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
  std::size_t left = bytes.size();
  std::array<char, 4096> piece;
  for (bool is_full = true; is_full;) {
    char* out = piece.data();
    std::size_t room = piece.size();
    is_full = iconv(converter.get(), &in, &left, &out, &room) == SIZE_MAX && errno == E2BIG;
    text.append(piece.data(), out);
  }
  return {in, left};
}

}  // namespace efce
