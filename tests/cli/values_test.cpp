// The forms that the flags' values take, and those that they refuse.
#include "cli/values.hpp"

#include <boost/test/unit_test.hpp>

#include "efce/error.hpp"
#include "io/text/message.hpp"

namespace efce::cli {
namespace {

template <typename Parse>
void check_refuses(const Parse& parse, std::string_view flag,
                   const std::vector<const char*>& texts) {
  for (const char* text : texts) {
    BOOST_TEST_INFO_SCOPE(text);
    const auto names_flag = [&](const InputError& error) {
      return std::string_view(error.what()).starts_with(flag);
    };
    BOOST_CHECK_EXCEPTION(parse(text), InputError, names_flag);
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(values_test)

BOOST_AUTO_TEST_CASE(times_are_read_as_slurm_reads_them) {
  BOOST_TEST(parse_duration("90") == 5400);
  BOOST_TEST(parse_duration("0.5") == 30);
  BOOST_TEST(parse_duration("1:30") == 90);
  BOOST_TEST(parse_duration("01:30:08") == 5408);
  BOOST_TEST(parse_duration("2-12") == 216'000);
  BOOST_TEST(parse_duration("1-0:30") == 88'200);
  BOOST_TEST(parse_duration("1-01:01:01") == 90'061);
  check_refuses(parse_duration, "--max-time",
                {"", "-5", "1:", "1:2:3:4", "1-2-3", "2h", "nan", "inf", "1e999"});
}

BOOST_AUTO_TEST_CASE(sizes_are_in_powers_of_1024_and_by_default_in_megabytes) {
  BOOST_TEST(parse_memory("500") == 500LL << 20U);
  BOOST_TEST(parse_memory("8G") == 8LL << 30U);
  BOOST_TEST(parse_memory("1.5 gb") == 3LL << 29U);
  BOOST_TEST(parse_memory("2KiB") == 2048);
  BOOST_TEST(parse_memory("99999999999999T") > 0);
  check_refuses(parse_memory, "--max-memory", {"", "0", "-1G", "G", "8X", "8GG", "1.2.3M"});
}

BOOST_AUTO_TEST_CASE(lists_of_subgames_and_parts) {
  std::vector<std::uint32_t> subgames;
  for (const auto range : parse_subgames("0, 3,7-9")) {
    for (const auto subgame : range) subgames.push_back(subgame);
  }
  BOOST_TEST(subgames == (std::vector<std::uint32_t>{0, 3, 7, 8, 9}));
  check_refuses(parse_subgames, "--only", {"", "1,", "-1", "9-7", "1-2-3", "1.5", "4294967295"});
  BOOST_TEST((parse_part("3/4").index == 3 && parse_part("3/4").count == 4));
  check_refuses(parse_part, "--part", {"", "1", "4/4", "0/0", "-1/4", "1/2/3"});
}

BOOST_AUTO_TEST_CASE(pairs_of_sequences) {
  BOOST_TEST((parse_pair("12:3, 0:0") == SituationName{{12, 3}, {0, 0}}));
  BOOST_TEST((parse_pair("1:1,2:2,3:3") == SituationName{{1, 1}, {2, 2}, {3, 3}}));
  check_refuses(parse_pair, "--pair", {"", "1:1,", "1:0,1:1", "a:1,1:1", "1:4294967297,1:1"});
}

BOOST_AUTO_TEST_CASE(histories) {
  BOOST_TEST(parse_history("  ").empty());
  BOOST_TEST(parse_history(R"( p1  "go left" #2)") ==
             (std::vector<std::string>{"p1", "go left", "#2"}));
  check_refuses(parse_history, "--history", {R"(p1 "go left)"});
}

BOOST_AUTO_TEST_CASE(counts) {
  const auto parse = [](const char* text) { return parse_count("--games", text, 1, 1000); };
  BOOST_TEST(parse("1") == 1);
  BOOST_TEST(parse("1e3") == 1000);
  check_refuses(parse, "--games", {"", "0", "1001", "2.5", "0x10", "ten"});
}

BOOST_AUTO_TEST_CASE(words_for_a_shell) {
  BOOST_TEST(shell_word("runs/a-1.yaml") == "runs/a-1.yaml");
  BOOST_TEST(shell_word("") == "''");
  BOOST_TEST(shell_word("it's $x") == R"('it'\''s $x')");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::cli
