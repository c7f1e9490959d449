// Canonical orders of graphs, and the canonical forms of subgames that are mirror images.
#include <bit>
#include <map>
#include <numeric>
#include <set>

#include <boost/test/unit_test.hpp>

#include "model/plan/consistency.hpp"
#include "solvers/alike/canonical_form.hpp"
#include "solvers/alike/canonical_order.hpp"
#include "tests/support/circuits.hpp"

namespace efce::test {
namespace {

using EdgeList = std::multiset<std::array<std::uint32_t, 3>>;

/// The edges, each as its ends and its label, once the vertices are numbered in canonical order.
EdgeList in_canonical_order(std::uint32_t vertices, const EdgeList& list) {
  const auto edges = JaggedArray<Edge>::collect(vertices, [&](const auto& put) {
    for (const auto& [one, other, label] : list) {
      put(one, {other, label});
      put(other, {one, 1000 * label});
    }
  });
  std::vector<std::uint32_t> places(vertices, kNoIndex);
  std::uint32_t place = 0;
  for (const auto vertex : canonical_order(std::vector<std::uint64_t>(vertices), edges))
    places.at(vertex) = place++;
  BOOST_TEST(std::ranges::count(places, kNoIndex) == 0);
  EdgeList renamed;
  for (const auto& [one, other, label] : list) renamed.insert({places[one], places[other], label});
  return renamed;
}

CanonicalForm form_in(const CutGame& cut, std::size_t subgame) {
  const Problem problem = cut.problem(subgame);
  const Table blueprint = cut.blueprint->table(problem.subgame);
  const auto colour = [&](std::size_t slot) {
    return std::bit_cast<Key>(std::round(problem.slack[slot] * 1e7) + 0.0);
  };
  return {problem.subgame, {.slots = cut.slots, .slot_colour = colour, .blueprint = blueprint}};
}

/// Checks that a random table of each subgame scores the same in those that are like it. Returns
/// how many kinds of subgame there are.
std::size_t check_alike_subgames(const CutGame& cut) {
  std::mt19937_64 random(1);
  std::map<Key, std::size_t> originals;
  for (const auto subgame : indices(cut.subgames.size())) {
    const CanonicalForm form = form_in(cut, subgame);
    const std::size_t original = originals.try_emplace(form.signature(), subgame).first->second;
    if (original == subgame || cut.problem(subgame).reach == 0) continue;
    const Region& first = cut.subgames[original];
    const Table table = random_table(first, cut.blueprint->table(first), random);
    Table copy = cut.blueprint->table(cut.subgames[subgame]);
    form.scatter(form_in(cut, original).gather(table), copy);

    BOOST_TEST(worst_inconsistency(cut.subgames[subgame], copy, MediatorKind::kSealed).error <
               1e-13);
    const Score before = score_table(build_circuit(cut.problem(original), {}).circuit, table);
    const Score after = score_table(build_circuit(cut.problem(subgame), {}).circuit, copy);
    BOOST_CHECK_SMALL(after.welfare - before.welfare, 1e-12);
    BOOST_CHECK_SMALL(after.violation - before.violation, 1e-6);
  }
  return originals.size();
}

}  // namespace

BOOST_AUTO_TEST_SUITE(alike_test)

BOOST_AUTO_TEST_CASE(a_tree_with_twin_branches_comes_out_the_same_however_it_is_numbered) {
  for (int seed = 0; seed < 100; ++seed) {
    BOOST_TEST_INFO_SCOPE("seed " << seed);
    std::mt19937_64 random(seed);
    const std::uint32_t vertices = seed + 1;
    std::vector<std::uint32_t> names(vertices);
    std::iota(names.begin(), names.end(), 0);
    std::ranges::shuffle(names, random);
    EdgeList tree;
    EdgeList shuffled;
    for (std::uint32_t child = 1; child < vertices; ++child) {
      const auto parent =
          static_cast<std::uint32_t>(seed % 2 == 0 ? (child - 1) / 3 : random() % child);
      const std::uint32_t label = random() % 10 == 0 ? 7 : 1;
      tree.insert({parent, child, label});
      shuffled.insert({names[parent], names[child], label});
    }
    BOOST_TEST((in_canonical_order(vertices, tree) == in_canonical_order(vertices, shuffled)));
  }
}

BOOST_AUTO_TEST_CASE(on_a_row_of_cells_all_first_shots_are_alike_unless_the_blueprint_is_jittered) {
  BOOST_TEST(check_alike_subgames(CutGame::battleship(4, uniform_blueprint(), 4)) == 1);
  BOOST_TEST(check_alike_subgames(CutGame::battleship(4, jittered_blueprint(0.5, 1), 4)) == 16);
}

BOOST_AUTO_TEST_CASE(the_subgames_after_twin_moves_take_each_others_tables) {
  std::size_t copies = 0;
  for (int seed = 0; seed < 40; ++seed) {
    for (const int depth : {2, 3, 4}) {
      BOOST_TEST_INFO_SCOPE("seed " << seed << ", depth " << depth);
      const CutGame cut(random_game_with_twins(seed), uniform_blueprint(), depth,
                        BoundsKind::kPooled, kConcepts[seed % 3]);
      copies += cut.subgames.size() - check_alike_subgames(cut);
    }
  }
  BOOST_TEST(copies > 40);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
