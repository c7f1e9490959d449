// A built-in game by its name, without a job.
#pragma once

#include "model/game/registry.hpp"

namespace efce::test {

/// A parameter that is not given takes its default.
inline std::unique_ptr<Game> built_in_game(std::string_view name, Parameters parameters) {
  const GameType& type = *find_game_type(name);
  for (const Parameter& parameter : type.parameters) {
    if (parameter.default_value) parameters.emplace(parameter.name, *parameter.default_value);
  }
  return type.make(parameters);
}

}  // namespace efce::test
