// Fuzzes .efg files.
#include <sstream>

#include "io/efg/efg.hpp"
#include "tests/fuzz/fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace efce;
  const auto rewrite = [](const std::string& text) {
    std::ostringstream out;
    write_efg(out, *parse_efg(text, "game.efg"), "");
    return out.str();
  };
  if (const auto text = fuzz::try_parse(data, size, rewrite))
    fuzz::require(rewrite(*text) == *text);
  return 0;
}
