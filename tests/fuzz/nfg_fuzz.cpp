// Fuzzes .nfg files.
#include <sstream>

#include "io/efg/efg.hpp"
#include "io/nfg/nfg.hpp"
#include "tests/fuzz/fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace efce;
  const auto text_of = [](const Game& game) {
    std::ostringstream out;
    write_exact_efg(out, game);
    return out.str();
  };
  const auto text = fuzz::try_parse(
      data, size, [&](const std::string& input) { return text_of(*parse_nfg(input, "game.nfg")); });
  if (text) fuzz::require(text_of(*parse_efg(*text, "game.efg")) == *text);
  return 0;
}
