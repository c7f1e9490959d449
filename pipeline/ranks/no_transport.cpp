// Takes the place of mpi_transport.cpp in a build without MPI.
#include "pipeline/ranks/transport.hpp"

namespace efce {

bool is_built_with_mpi() { return false; }

std::unique_ptr<Transport> join_ranks(const OnLostRank& /*on_lost_rank*/) { return nullptr; }

}  // namespace efce
