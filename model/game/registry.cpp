#include "model/game/registry.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "model/game/battleship.hpp"
#include "model/game/sheriff.hpp"

namespace efce {
namespace {

std::vector<GameType> built_in_types() { return {battleship_type(), sheriff_type()}; }

std::vector<GameType>& registry() {
  static std::vector<GameType> types = built_in_types();
  return types;
}

}  // namespace

const std::vector<GameType>& game_types() { return registry(); }

const GameType* find_game_type(std::string_view name) {
  const auto found = std::ranges::find(registry(), name, &GameType::name);
  return found == registry().end() ? nullptr : &*found;
}

bool is_users_game(std::string_view name) {
  static const std::size_t built_in = built_in_types().size();
  const GameType* type = find_game_type(name);
  return type != nullptr && type >= registry().data() + built_in;
}

void register_game(GameType type) {
  if (type.name == "efg" || find_game_type(type.name) != nullptr) {
    throw InputError(fmt::format("there is already a game named '{}'", type.name));
  }
  registry().push_back(std::move(type));
}

}  // namespace efce
