// The table of subgames, which shards and results both hold.
#pragma once

#include <vector>

#include "base/archive.hpp"
#include "io/store/hdf5.hpp"
#include "model/outcome.hpp"

namespace efce {

void write_records(Hdf5Writer& file, const std::vector<SubgameRecord>& records);

/// A file from before efce 1.2 has no terminations, so they are inferred from each record and the
/// limits of the job.
std::vector<SubgameRecord> read_records(const Hdf5Reader& file, const SolverSettings& limits);

/// Passes a record between ranks.
void transfer_record(Archive& archive, SubgameRecord& record);

}  // namespace efce
