// What a launcher such as mpirun or srun tells its processes through their environment.
#pragma once

#include <optional>
#include <string>

namespace efce {

/// The rank that a launcher gave this process. Needs no MPI call.
std::optional<int> launched_rank();
/// How many processes the launcher started, if it says.
std::optional<int> launched_size();

/// If the launcher started several processes, one of them gets a warning to give in case MPI counts
/// only one rank. Ask before MPI starts, as that may change the environment.
std::optional<std::string> warning_if_alone();

}  // namespace efce
