#include "io/csv/lottery.hpp"

#include <fmt/format.h>

namespace efce {

void write_lottery(std::ostream& out, const Lottery& lottery) {
  out << "profile,probability,player,infoset,action\n";
  for (const auto number : indices(lottery.profiles().size())) {
    const Lottery::Profile& profile = lottery.profiles()[number];
    const std::string start = fmt::format("{},{}", number, profile.probability);
    for (const auto& [player, action] : lottery.actions_of(profile))
      out << fmt::format("{},{},{},{}\n", start, player + 1, action.infoset, action.action);
  }
}

}  // namespace efce
