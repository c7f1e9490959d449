// Callbacks that give a search threads and stops, and the check that those change no bit.
#pragma once

#include <cstring>

#include <boost/test/unit_test.hpp>

#include "solvers/refinement.hpp"

namespace efce::test {

struct Steering final : SolveCallbacks {
  int thread_count = 1;
  bool stops = false;
  std::optional<Bytes> state;

  int threads() override { return thread_count; }
  bool should_stop() override { return stops; }
  void save(const Bytes& bytes) override { state = bytes; }
  std::optional<Bytes> saved() override { return state; }
};

inline void check_same_bits(const Refinement& first, const Refinement& second) {
  BOOST_REQUIRE(first.table.size() == second.table.size());
  BOOST_TEST(std::memcmp(first.table.data(), second.table.data(), 8 * first.table.size()) == 0);
  BOOST_TEST(first.iterations == second.iterations);
  BOOST_TEST(first.upper_bound == second.upper_bound);
  BOOST_REQUIRE(!first.trace.empty() && first.trace.size() == second.trace.size());
  // The table may still be the blueprint, but the trace is of the solver's own point.
  BOOST_TEST(first.trace.back().welfare == second.trace.back().welfare);
  BOOST_TEST(first.trace.back().violation == second.trace.back().violation);
}

}  // namespace efce::test
