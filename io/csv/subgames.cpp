// Writes the per-subgame table, with every number exact.
#include "io/csv/subgames.hpp"

#include <fmt/format.h>

#include "io/csv/reader.hpp"

namespace efce {

void write_subgames(std::ostream& out, std::span<const SubgameRecord> records) {
  out << "subgame,label,entries,reach,blueprint_welfare,refined_welfare,upper_bound,violation,"
         "iterations,seconds,converged,termination\n";
  for (const SubgameRecord& record : records) {
    out << fmt::format("{},{},{},{},{},{},{},{},{},{},{},{}\n", record.subgame,
                       csv_label(record.label), record.entries, record.reach,
                       record.blueprint_welfare, record.refined_welfare, record.upper_bound,
                       record.violation, record.iterations, record.seconds, record.converged,
                       name_of(record.termination));
  }
}

}  // namespace efce
