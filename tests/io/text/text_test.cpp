// Decoding, numbers and quoting: what every reader shares.
#include <cmath>

#include "io/text/decode.hpp"
#include "io/text/message.hpp"
#include "io/text/number.hpp"
#include "io/text/unicode.hpp"
#include "tests/io/refusal.hpp"
#include "tests/support/temp_folder.hpp"

namespace efce::test {
namespace {

using namespace std::string_literals;

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit / 256 : unit % 256);
    bytes += static_cast<char>(big_endian ? unit % 256 : unit / 256);
  }
  return bytes;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(text_test)

BOOST_AUTO_TEST_CASE(every_encoding_gives_the_same_text) {
  const std::string text = "né €\nb\n";
  for (const std::string& bytes :
       {text, "\xEF\xBB\xBF" + text, "né €\r\nb\r\n"s, "né €\rb\r"s, text + "\x1A",
        "n\xE9 \x80\nb\n"s, utf16(u"\uFEFFné €\r\nb\r\n", false), utf16(u"\uFEFFné €\nb\n", true),
        utf16(u"né €\nb\n", false), utf16(u"né €\nb\n", true)}) {
    BOOST_TEST(decode_text(bytes, "f") == text);
  }
  BOOST_TEST(decode_text(utf16(u"\uFEFFa\U0001F6A2", false), "f") == "a\U0001F6A2");
  // Windows-1252 leaves 0x81 undefined.
  BOOST_TEST(decode_text("\x81\x9F\xFF", "f") == "\u0081Ÿÿ");
  const std::u16string long_text(10'000, u'€');
  BOOST_TEST(decode_text(utf16(u"\uFEFF" + long_text, true), "f").size() == 3 * long_text.size());
}

BOOST_AUTO_TEST_CASE(only_well_formed_utf8_passes_as_such) {
  BOOST_TEST(is_utf8("aé€\U0001F6A2"));
  for (const char* bad :
       {"\x80", "\xC3", "\xC3z", "\xC0\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80"}) {
    BOOST_TEST(!is_utf8(bad));
  }
}

BOOST_AUTO_TEST_CASE(what_is_not_text_is_named) {
  const TempFolder folder;
  const std::vector<Refusal> refusals{
      {"", 0, "empty"},
      {"\xEF\xBB\xBF \r\n", 0, "empty"},
      {"PK\x03\x04...", 0, ".xlsx"},
      {"\x1F\x8B\x08", 0, "gzip"},
      {"\xFF\xFE\0\0z\0\0\0"s, 0, "UTF-32"},
      {"a long line\nand a \0 byte"s, 2, "binary"},
      {utf16(u"\uFEFFa\nb", false) + "c", 2, "cut short"},
      {"\xFF\xFE\x00\xDCz\0"s, 1, "damaged"},
      {std::string((1U << 20U) + 1, 'a'), 0, "limit of 1 MiB"},
  };
  for (const Refusal& bad : refusals) {
    check_refused([&] { read_text(folder.write("f", bad.text), 1U << 20U); }, bad.line, bad.cause);
  }
  check_refused([&] { read_text(folder / "absent", 100); }, 0, "absent: no such file");
  check_refused([&] { read_text(folder.path(), 100); }, 0, "folder");
}

BOOST_AUTO_TEST_CASE(numbers_take_all_of_their_text) {
  BOOST_TEST(parse_rational("+.5").value_or(0) == 0.5);
  BOOST_TEST(parse_rational("-1/3").value_or(0) == -1.0 / 3);
  BOOST_TEST(parse_rational("25E-2").value_or(0) == 0.25);
  BOOST_TEST(parse_rational("1e-400").value_or(1) == 0);
  BOOST_TEST(std::isinf(parse_rational("1e400").value_or(0)));
  const std::string zeros(400, '0');
  std::string fraction = "1" + zeros;
  fraction += "/4" + zeros;
  BOOST_TEST(parse_rational(fraction).value_or(0) == 0.25);
  for (const char* bad :
       {"", "-", "+-1", "nan", "-inf", "0x10", "1e", "1 ", "1,5", "1/0", "1/2/3"}) {
    BOOST_TEST(!parse_rational(bad), bad);
  }
  BOOST_TEST(parse_whole("2e5").value_or(0) == 200'000);
  BOOST_TEST(parse_whole("9007199254740993").value_or(0) == 9'007'199'254'740'993);
  for (const char* bad : {"1.5", "1e30", "9223372036854775808"}) BOOST_TEST(!parse_whole(bad), bad);
}

BOOST_AUTO_TEST_CASE(excerpts_are_short_and_printable) {
  BOOST_TEST(excerpt("a\n\x1B") == "'a\\x0a\\x1b'");
  std::string text = "a";
  for (int i = 0; i < 100; ++i) text += "€";
  BOOST_TEST(excerpt(text).size() < 70U);
  BOOST_TEST(is_utf8(excerpt(text)));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
