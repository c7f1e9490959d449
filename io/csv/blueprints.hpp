// Blueprints in CSV files: behaviour strategies and correlation plans.
#pragma once

#include <filesystem>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "model/game/catalog.hpp"

namespace efce {

/// Reads `player,infoset,action,probability`. Each infoset's probabilities come back scaled to
/// sum to 1. Throws `InputError` with the row and the cause.
Behaviour read_behaviour(const std::filesystem::path& file, const Catalog& catalog,
                         std::vector<std::string>& warnings);

/// Does what `read_behaviour` does, on UTF-8 text that stands for the contents of `file`.
Behaviour parse_behaviour(std::string_view text, const std::filesystem::path& file,
                          const Catalog& catalog, std::vector<std::string>& warnings);

/// Writes a labelled table that `read_behaviour` reads back. `behaviour` has every infoset.
void write_behaviour(std::ostream& out, const Catalog& catalog, const Behaviour& behaviour);

/// Reads `infoset1,action1,infoset2,action2,probability`, with two such columns for each player.
/// The rows come back sorted by situation, with none twice. Whether they fit a game is for the
/// caller to check.
std::vector<PlanRow> read_plan(const std::filesystem::path& file, Range<Player> players);

/// Does what `read_plan` does, on UTF-8 text that stands for the contents of `file`.
std::vector<PlanRow> parse_plan(std::string_view text, const std::filesystem::path& file,
                                Range<Player> players);

void write_plan_header(std::ostream& out, Range<Player> players);
/// Writes the shortest digits that read back as the same number.
void write_plan_row(std::ostream& out, const PlanRow& row);

}  // namespace efce
