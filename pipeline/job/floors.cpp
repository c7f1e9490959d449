#include "pipeline/job/floors.hpp"

#include <fmt/format.h>

#include "io/text/message.hpp"

namespace efce {

std::vector<PayoffFloor> floors_of(const PreparedJob& prepared) {
  const Outline& outline = prepared.outline;
  std::vector<PayoffFloor> floors;
  for (const Player player : players_of(outline.blueprint_payoffs)) {
    const double blueprint = outline.blueprint_payoffs[player];
    const double least =
        prepared.job().safety.floors.of(player, blueprint, outline.offsets[player]);
    if (least > -kInfinity) floors.push_back({player, least, blueprint});
  }
  return floors;
}

void refuse_floors(const JobSpec& job) {
  const ByPlayer<double>& given = job.safety.floors.given;
  std::vector<std::string> demands;
  for (const Player player : players_of(given)) {
    if (given[player] > -kInfinity)
      demands.push_back(fmt::format("player {} at least {}", player + 1, given[player]));
  }
  refuse(
      place_of(job, "safety.floors"),
      fmt::format(
          "safety.floors are out of reach: it is proven that no equilibrium gives {}. A solve "
          "without floors, and with all the weight on one player, finds the most that they can get",
          demands.empty() ? "every player as much as the blueprint does" : listed(demands)));
}

}  // namespace efce
