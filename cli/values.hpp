// The values that flags take. Each parser throws `InputError` with the forms that it accepts.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "model/game/catalog.hpp"
#include "pipeline/refine/refiner.hpp"

namespace efce::cli {

/// Reads a duration in Slurm's forms: M, M:S, H:M:S, D-H, D-H:M and D-H:M:S.
double parse_duration(std::string_view text);
/// A number of seconds, such as "0.1".
double parse_seconds(std::string_view flag, std::string_view text);
/// Reads a number with K, M, G or T, in powers of 1024. Without one it is megabytes, as for Slurm.
std::int64_t parse_memory(std::string_view text);
/// Reads a list of subgames, such as "0,3,7-9".
std::vector<Range<std::uint32_t>> parse_subgames(std::string_view text);
/// Reads the "K/N" of `--part`.
Selection::Part parse_part(std::string_view text);
/// Reads a sequence of each player, as "I1:A1,I2:A2" for two.
SituationName parse_pair(std::string_view text);
/// Reads moves as words between spaces. Double quotes keep a label with spaces together.
std::vector<std::string> parse_history(std::string_view text);
/// Reads a whole number in decimal, from `least` to `most`.
std::int64_t parse_count(std::string_view flag, std::string_view text, std::int64_t least,
                         std::int64_t most);

}  // namespace efce::cli
