#include "io/csv/strategy.hpp"

#include <fmt/format.h>

#include "io/csv/reader.hpp"

namespace efce {

void write_strategies(std::ostream& out, const Catalog& catalog, const Strategies& strategies) {
  out << "player,infoset,action,probability,reach,infoset_name,action_label\n";
  for (const Player player : players_of(catalog)) {
    for (const CatalogInfoset& infoset : catalog[player]) {
      const auto& [reach, probabilities] = strategies[player].at(infoset.number);
      const std::string name = csv_label(infoset.name);
      for (const auto action : indices(infoset.action_labels.size())) {
        out << fmt::format("{},{},{},{},{},{},{}\n", player + 1, infoset.number, action + 1,
                           probabilities.empty() ? "" : fmt::format("{}", probabilities[action]),
                           reach, name, csv_label(infoset.action_labels[action]));
      }
    }
  }
}

}  // namespace efce
