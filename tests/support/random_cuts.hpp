// The loop over random games, cuts and bounds that several suites share.
#pragma once

#include <random>

#include <boost/test/unit_test.hpp>

#include "tests/support/cut_game.hpp"

namespace efce::test {

/// Calls `check(cut_game, random)`, with a generator that the seed fixes. The games are those of
/// `random_seeds(seeds)`. Each is cut under `efce` with equal weights, and under one
/// of the coarse concepts with random ones.
template <typename Check>
void for_each_random_cut(int seeds, const Check& check) {
  for (const int seed : random_seeds(seeds)) {
    for (const int depth : {0, 1, 2, 3, 4, kRandomGameDepth}) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth);
      std::mt19937_64 random(seed);
      const auto bounds = (seed / 2 + depth) % 2 == 0 ? BoundsKind::kPooled : BoundsKind::kPaper;
      check(CutGame::random(seed, depth, bounds), random);
      const Concept coarse = seed / 4 % 2 == 0 ? Concept::kEfcce : Concept::kNfcce;
      BOOST_TEST_INFO_SCOPE("under a coarse concept");
      check(CutGame(random_game(seed), random_blueprint(seed), depth, bounds, coarse,
                    random_weights(seed)),
            random);
    }
  }
}

}  // namespace efce::test
