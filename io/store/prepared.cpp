#include "io/store/prepared.hpp"

#include "io/store/hdf5.hpp"

namespace efce {
namespace {

constexpr auto kOutlineColumns = [](const auto& visit) {
  visit("entries", &SubgameOutline::entries);
  visit("leaves", &SubgameOutline::leaves);
  visit("sequences", &SubgameOutline::sequences);
  visit("payoff_terms", &SubgameOutline::payoff_terms);
  visit("reach", &SubgameOutline::reach);
  visit("blueprint_welfare", &SubgameOutline::blueprint_welfare);
  visit("shard", &SubgameOutline::shard);
};

constexpr auto kRootColumns = [](const auto& visit) {
  visit("root", &RootSurvey::root);
  visit("leader", &RootSurvey::leader);
};

const PerPlayer<std::string> kNewInfosets{"/roots/new_infosets1", "/roots/new_infosets2"};

}  // namespace

std::vector<Range<std::uint32_t>> Prepared::shards() const {
  std::vector<Range<std::uint32_t>> ranges;
  for (const auto subgame : indices(subgames.size())) {
    if (subgames[subgame].shard == std::ssize(ranges)) ranges.push_back({subgame, subgame});
    ++ranges.back().last;
  }
  return ranges;
}

void write_prepared(const std::filesystem::path& file, const std::string& fingerprint,
                    const Prepared& prepared) {
  const GameSize& size = prepared.size;
  Hdf5Writer writer;
  writer.column("/game/counts",
                std::vector{size.sequences[0], size.sequences[1], size.leaves, size.plan_entries});
  writer.column("/game/payoffs", std::vector{size.payoff_range, prepared.blueprint_welfare});
  writer.column("/memory", std::vector{prepared.regret_bytes, prepared.lp_bytes});
  writer.rows("/roots", prepared.roots, kRootColumns);
  for (const Player player : {0, 1}) {
    std::vector<std::int64_t> counts;
    counts.reserve(prepared.roots.size());
    for (const RootSurvey& root : prepared.roots) counts.push_back(root.new_infosets[player]);
    writer.column(kNewInfosets[player], counts);
  }
  writer.rows("/subgames", prepared.subgames, kOutlineColumns);
  writer.column("/slack", prepared.slack);
  writer.column("/payoff_scale", std::vector{size.payoff_scale, prepared.hidden_detail});
  writer.column("/rules", prepared.rules);
  write_sealed(file, prepared_seal(fingerprint), writer.image());
}

Prepared read_prepared(const std::filesystem::path& file) {
  const Hdf5Reader reader(file);
  const auto counts = reader.slice<std::int64_t>("/game/counts", 0, 4);
  const auto payoffs = reader.slice<double>("/game/payoffs", 0, 2);
  const auto memory = reader.slice<double>("/memory", 0, 2);
  Prepared prepared{{{counts[0], counts[1]}, counts[2], counts[3], payoffs[0], payoffs[0]},
                    payoffs[1],
                    memory[0],
                    memory[1],
                    reader.rows<RootSurvey>("/roots", kRootColumns),
                    reader.rows<SubgameOutline>("/subgames", kOutlineColumns),
                    reader.column<double>("/slack")};
  for (const Player player : {0, 1}) {
    const auto found = reader.slice<std::int64_t>(kNewInfosets[player], 0, prepared.roots.size());
    for (const auto root : indices(found.size()))
      prepared.roots[root].new_infosets[player] = found[root];
  }
  if (reader.has("rules")) {
    const auto scale = reader.slice<double>("/payoff_scale", 0, 2);
    prepared.size.payoff_scale = scale[0];
    prepared.hidden_detail = scale[1];
    prepared.rules = reader.column<Key>("/rules");
  }
  return prepared;
}

}  // namespace efce
