// A result of the library as a whole plan. For suites that link the pipeline.
#pragma once

#include <boost/test/unit_test.hpp>

#include "efce/result.hpp"
#include "tests/support/naive_game.hpp"

namespace efce::test {

inline WholePlan plan_of(const Result& result) {
  WholePlan plan;
  for (std::int64_t subgame = kInTrunk; subgame < std::ssize(result.subgames()); ++subgame) {
    for (const auto& [situation, probability] : result.situations(subgame))
      BOOST_TEST(plan.emplace(situation, probability).second);
  }
  return plan;
}

}  // namespace efce::test
