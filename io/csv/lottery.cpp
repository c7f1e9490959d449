#include "io/csv/lottery.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace efce {

void write_lottery(std::ostream& out, const Lottery& lottery) {
  out << "profile,probability,player,infoset,action\n";
  for (const auto number : indices(lottery.profiles().size())) {
    const Lottery::Profile& profile = lottery.profiles()[number];
    std::vector<std::pair<Player, SequenceName>> rows;
    for (const auto index : profile.strategies) {
      const auto& [player, actions] = lottery.strategies()[index];
      for (const SequenceName& action : actions) rows.emplace_back(player, action);
    }
    std::ranges::sort(rows);
    const std::string start = fmt::format("{},{}", number, profile.probability);
    for (const auto& [player, action] : rows)
      out << fmt::format("{},{},{},{}\n", start, player + 1, action.infoset, action.action);
  }
}

}  // namespace efce
