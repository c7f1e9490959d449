#include "io/store/mixtures.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/store/tables.hpp"

namespace efce {
namespace {

std::string strategies_group(Player player) {
  return fmt::format("/mixtures/player{}/", player + 1);
}

/// Where the items of these rows begin in the column `items`, and last where they end.
std::vector<std::int64_t> read_starts(const Hdf5Reader& file, const std::string& ends,
                                      const std::string& items, std::size_t first,
                                      std::size_t count) {
  auto starts =
      file.slice<std::int64_t>(ends, first == 0 ? 0 : first - 1, count + (first == 0 ? 0 : 1));
  if (first == 0) starts.insert(starts.begin(), 0);
  if (starts.front() < 0 || !std::ranges::is_sorted(starts) ||
      std::cmp_greater(starts.back(), file.length(items))) {
    throw ValidationError(
        fmt::format("{} is damaged: {} does not fit {}", file.path().string(), ends, items));
  }
  return starts;
}

}  // namespace

void Mixtures::add(std::int64_t subgame, Range<Player> players, const Mixture& mixture) {
  if (mixture.empty()) return;
  subgames_.push_back(subgame);
  blueprint_weights_.push_back(mixture.blueprint_weight);
  weights_.insert(weights_.end(), mixture.weights.begin(), mixture.weights.end());
  products_ends_.push_back(std::ssize(weights_));
  strategies_.resize(players.size());
  for (const Player player : players) {
    auto& [ends, sequences, probabilities] = strategies_[player];
    for (const auto product : indices(mixture.weights.size())) {
      for (const auto played : mixture.strategies[player][product]) {
        sequences.push_back(played.column);
        probabilities.push_back(double{played.coefficient});
      }
      ends.push_back(std::ssize(sequences));
    }
  }
}

void Mixtures::write(Hdf5Writer& file) const {
  if (subgames_.empty()) return;
  file.column("/mixtures/subgame", subgames_);
  file.column("/mixtures/blueprint_weight", blueprint_weights_);
  file.column("/mixtures/products_end", products_ends_);
  file.column("/mixtures/weight", weights_);
  for (const Player player : players_of(strategies_)) {
    file.column(strategies_group(player) + "end", strategies_[player].ends);
    file.column(strategies_group(player) + "sequence", strategies_[player].sequences);
    file.column(strategies_group(player) + "probability", strategies_[player].probabilities);
  }
}

Mixture read_mixture(const Hdf5Reader& file, std::int64_t subgame) {
  if (!file.has("mixtures")) return {};
  const auto subgames = file.column<std::int64_t>("/mixtures/subgame");
  const std::size_t row = std::ranges::find(subgames, subgame) - subgames.begin();
  if (row == subgames.size()) return {};
  const auto products = read_starts(file, "/mixtures/products_end", "/mixtures/weight", row, 1);
  const std::size_t count = products[1] - products[0];
  Mixture mixture{file.slice<double>("/mixtures/blueprint_weight", row, 1).front(),
                  file.slice<double>("/mixtures/weight", products[0], count)};
  for (const Player player : stored_players(file, "")) {
    const std::string group = strategies_group(player);
    const auto starts = read_starts(file, group + "end", group + "sequence", products[0], count);
    const std::size_t items = starts.back() - starts.front();
    const auto sequences = file.slice<std::uint32_t>(group + "sequence", starts.front(), items);
    const auto probabilities = file.slice<double>(group + "probability", starts.front(), items);
    SparseMatrix<Sequence>& rows = mixture.strategies.emplace_back();
    for (const auto i : indices(items))
      rows.items.emplace_back(Sequence(sequences[i]), probabilities[i]);
    for (const auto i : indices(count)) rows.starts.push_back(starts[i + 1] - starts.front());
  }
  return mixture;
}

}  // namespace efce
