// Fuzzes CSV files, each read as a behaviour blueprint, and as a plan of two players and of three.
#include <sstream>

#include "io/csv/blueprints.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace efce {
namespace {

std::string rewrite_behaviour(const std::string& text) {
  static const Catalog catalog{
      {{1, 1, {}, "root", {"L", "=R"}}, {2, 2, {1, 2}, "a,\"b\"", {"2", "1", "x", "x"}}},
      {{1, 1, {}, "", {"", "r"}}},
      {{1, 1, {}, "third", {"u", "d"}}}};
  std::vector<std::string> warnings;
  std::ostringstream out;
  write_behaviour(out, catalog, parse_behaviour(text, "behaviour.csv", catalog, warnings));
  return out.str();
}

template <int kPlayers>
std::string rewrite_plan(const std::string& text) {
  std::ostringstream out;
  write_plan_header(out, indices<Player>(kPlayers));
  for (const PlanRow& row : parse_plan(text, "plan.csv", indices<Player>(kPlayers)))
    write_plan_row(out, row);
  return out.str();
}

}  // namespace
}  // namespace efce

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace efce;
  for (const auto rewrite : {rewrite_behaviour, rewrite_plan<2>, rewrite_plan<3>}) {
    const auto text = fuzz::try_parse(data, size, rewrite);
    if (text) fuzz::require(rewrite(*text) == *text);
  }
  return 0;
}
