#include "pipeline/library/policy.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/csv/blueprints.hpp"
#include "io/text/limits.hpp"
#include "model/decomposition/cut.hpp"
#include "model/game/walk.hpp"

namespace efce {
namespace {

bool is_distribution(const std::vector<double>& probabilities, int actions) {
  return std::ssize(probabilities) == actions &&
         std::ranges::all_of(probabilities, [](double probability) { return probability >= 0; }) &&
         std::abs(std::accumulate(probabilities.begin(), probabilities.end(), 0.0) - 1) <=
             limits::kScaledWithin;
}

}  // namespace

std::string behaviour_text(const Game& game, const Policy& policy) {
  const Catalog catalog = list_infosets(game);
  const auto is_negative = [](const CatalogInfoset& infoset) { return infoset.number < 0; };
  // A key that is too large for a number is a broken promise, which the check names.
  for (const auto& infosets : catalog) {
    if (std::ranges::any_of(infosets, is_negative)) check_game(game);
  }
  Behaviour behaviour(catalog.size());
  std::vector<int> history;
  const auto state = game.start();
  walk(*state, std::size_t{0}, [&](std::size_t depth, int action) -> std::optional<std::size_t> {
    if (state->action_count() == 0) return std::nullopt;
    history.resize(depth);
    if (action >= 0) history.push_back(action);
    if (state->player() == kChancePlayer) return history.size();
    // The catalog lists infosets in the order in which this walk first meets them.
    const auto& infosets = catalog[state->player()];
    auto& known = behaviour[state->player()];
    if (known.size() == infosets.size() || infosets[known.size()].key != state->infoset())
      return history.size();

    std::vector<double> probabilities = policy(*state);
    if (!is_distribution(probabilities, state->action_count())) {
      throw InputError(fmt::format(
          "{}, the policy gives [{}], which are not {} probabilities that sum to 1",
          place_after(game, history), fmt::join(probabilities, ", "), state->action_count()));
    }
    const std::int64_t number = infosets[known.size()].number;
    known.emplace(number, std::move(probabilities));
    return history.size();
  });
  std::ostringstream out;
  write_behaviour(out, catalog, behaviour);
  return std::move(out).str();
}

}  // namespace efce
