#include "model/game/registry.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "model/game/battleship.hpp"
#include "model/game/goofspiel.hpp"
#include "model/game/kuhn.hpp"
#include "model/game/sheriff.hpp"
#include "model/game/trade.hpp"

namespace efce {
namespace {

/// Any other name was once free, so a program may have given it to a game of its own.
bool is_reserved(std::string_view name) {
  return name == "efg" || name == "battleship" || name == "sheriff";
}

struct Registry {
  std::vector<GameType> types{battleship_type(), sheriff_type(), goofspiel_type(), kuhn_type(),
                              trade_type()};
  /// How many of the types are built in. Those come first.
  std::size_t built_in = types.size();
};

Registry& registry() {
  static Registry games;
  return games;
}

}  // namespace

const std::vector<GameType>& game_types() { return registry().types; }

const GameType* find_game_type(std::string_view name) {
  const auto found = std::ranges::find(game_types(), name, &GameType::name);
  return found == game_types().end() ? nullptr : &*found;
}

bool is_users_game(std::string_view name) {
  const GameType* type = find_game_type(name);
  return type != nullptr && type >= game_types().data() + registry().built_in;
}

void register_game(GameType type) {
  if (is_reserved(type.name) || is_users_game(type.name)) {
    throw InputError(fmt::format("there is already a game named '{}'", type.name));
  }
  auto& [types, built_in] = registry();
  built_in -= std::erase_if(types, [&](const GameType& other) { return other.name == type.name; });
  types.push_back(std::move(type));
}

}  // namespace efce
