// Reads a file, finds its encoding and converts it.
#include "io/text/decode.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <fstream>
#include <optional>
#include <system_error>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/text/message.hpp"
#include "io/text/unicode.hpp"

namespace efce {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

std::string read_bytes(const fs::path& file, std::size_t max_bytes) {
  std::error_code error;
  const fs::file_status status = fs::status(file, error);
  if (status.type() == fs::file_type::not_found) refuse(file, 0, "no such file");
  if (error) refuse(file, 0, "cannot be opened: " + error.message());
  if (fs::is_directory(status)) refuse(file, 0, "this is a folder, not a file");
  if (!fs::is_regular_file(status) && !fs::is_fifo(status)) refuse(file, 0, "this is not a file");

  const auto check_size = [&](std::size_t size) {
    if (size <= max_bytes) return;
    refuse(file, 0, fmt::format("the file is larger than the limit of {} MiB", max_bytes >> 20U));
  };
  std::string bytes;
  if (const std::size_t size = fs::file_size(file, error); !error) {
    check_size(size);
    bytes.reserve(size);
  }
  std::ifstream in(file, std::ios::binary);
  if (!in) refuse(file, 0, "cannot be opened: " + std::generic_category().message(errno));
  std::string block(std::size_t{1} << 16U, '\0');
  while (in.read(block.data(), std::ssize(block)).gcount() > 0) {
    bytes.append(block, 0, in.gcount());
    check_size(bytes.size());
  }
  if (in.bad()) throw SystemError(fmt::format("{}: reading failed", file.string()));
  return bytes;
}

void refuse_known_binary(std::string_view bytes, const fs::path& file) {
  struct Format {
    std::string_view magic;
    std::string_view advice;
  };
  constexpr std::array<Format, 9> kFormats{{
      {"PK\x03\x04", "a spreadsheet (.xlsx, .ods) or a zip archive; save it as CSV or unpack it"},
      {"\xD0\xCF\x11\xE0", "an Office document (.xls); save it as CSV"},
      {"\x1F\x8B", "compressed with gzip; unpack it first"},
      {"\xFD\x37zXZ", "compressed with xz; unpack it first"},
      {"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it first"},
      {"\x89HDF", "an HDF5 file"},
      {"%PDF-", "a PDF document"},
      {"\xFF\xFE\0\0"sv, "UTF-32; save it as UTF-8"},
      {"\0\0\xFE\xFF"sv, "UTF-32; save it as UTF-8"},
  }};
  for (const auto& [magic, advice] : kFormats) {
    if (bytes.starts_with(magic)) refuse(file, 0, fmt::format("not plain text: it is {}", advice));
  }
}

/// Without a mark, UTF-16 shows in the zero that is half of each ASCII character.
std::optional<std::endian> utf16_order(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE")) return std::endian::little;
  if (bytes.starts_with("\xFE\xFF")) return std::endian::big;
  const std::string_view sample = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < sample.size(); ++i) zeros[i % 2] += sample[i] == '\0' ? 1 : 0;
  if (zeros[1] > zeros[0] + sample.size() / 8) return std::endian::little;
  if (zeros[0] > zeros[1] + sample.size() / 8) return std::endian::big;
  return std::nullopt;
}

std::string from_utf16(std::string_view bytes, std::endian order, const fs::path& file) {
  std::string text;
  text.reserve(bytes.size() / 2);
  if (!append_as_utf8(text, bytes, order == std::endian::big ? "UTF-16BE" : "UTF-16LE").empty())
    refuse(file, 1 + std::ranges::count(text, '\n'), "the UTF-16 text is damaged or cut short");
  return text;
}

std::string from_windows_1252(std::string_view bytes) {
  // Each byte is converted once, as the five that Windows-1252 leaves undefined are taken as
  // Latin-1.
  std::array<std::string, 256> characters;
  for (std::size_t code = 0; code < characters.size(); ++code) {
    const std::string byte(1, static_cast<char>(code));
    if (!append_as_utf8(characters[code], byte, "CP1252").empty())
      append_as_utf8(characters[code], byte, "ISO-8859-1");
  }
  std::string text;
  text.reserve(bytes.size());
  for (const unsigned char byte : bytes) text += characters[byte];
  return text;
}

}  // namespace

void unify_newlines(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

std::string read_text(const fs::path& file, std::size_t max_bytes) {
  return decode_text(read_bytes(file, max_bytes), file);
}

std::string decode_text(std::string bytes, const fs::path& file) {
  refuse_known_binary(bytes, file);
  const auto order = utf16_order(bytes);
  std::string text = order ? from_utf16(bytes, *order, file) : std::move(bytes);
  std::size_t marks = 0;
  while (std::string_view(text).substr(marks).starts_with(kByteOrderMark)) {
    marks += kByteOrderMark.size();
  }
  text.erase(0, marks);
  if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS
  unify_newlines(text);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    refuse(file, 1 + std::ranges::count(std::string_view(text).substr(0, zero), '\n'),
           "not plain text: a zero byte shows that the file is binary or damaged");
  }
  if (!is_utf8(text)) text = from_windows_1252(text);
  if (trim(text).empty()) refuse(file, 0, "the file is empty");
  return text;
}

std::string_view trim(std::string_view text) {
  constexpr std::array<std::string_view, 8> kSpaces{" ",      "\t",     "\n",     "\r",
                                                    "\u00A0", "\u202F", "\u200B", kByteOrderMark};
  const auto is_visible = [](char c) { return c > ' ' && c < '\x7F'; };
  while (!text.empty() && !(is_visible(text.front()) && is_visible(text.back()))) {
    const std::size_t before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

}  // namespace efce
