#include "model/games/registry.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "efce/error.hpp"
#include "model/games/battleship.hpp"
#include "model/games/sheriff.hpp"

namespace efce {
namespace {

std::vector<GameType>& registry() {
  static std::vector<GameType> types{battleship_type(), sheriff_type()};
  return types;
}

}  // namespace

const std::vector<GameType>& game_types() { return registry(); }

const GameType* find_game_type(std::string_view name) {
  const auto found = std::ranges::find(registry(), name, &GameType::name);
  return found == registry().end() ? nullptr : &*found;
}

void register_game(GameType type) {
  if (type.name == "efg" || find_game_type(type.name) != nullptr) {
    throw InputError(fmt::format("there is already a game named '{}'", type.name));
  }
  registry().push_back(std::move(type));
}

}  // namespace efce
