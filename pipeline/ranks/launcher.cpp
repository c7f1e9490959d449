#include "pipeline/ranks/launcher.hpp"

#include <initializer_list>

#include <fmt/format.h>

#include "pipeline/ranks/transport.hpp"
#include "pipeline/threads/machine.hpp"

namespace efce {
namespace {

constexpr const char* kWithoutMpi =
    "this efce was built without MPI, so each of the launcher's processes works alone: start just "
    "one, or build efce with EFCE_MPI=ON";

std::optional<int> first_number_of(std::initializer_list<const char*> variables) {
  for (const char* name : variables) {
    if (const auto number = environment_number(name)) return static_cast<int>(*number);
  }
  return {};
}

std::optional<int> size_from_mpi() {
  return first_number_of({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"});
}

}  // namespace

std::optional<int> launched_rank() {
  // The variables are those of Open MPI; PMIx; MPICH, Intel MPI and Slurm's PMI; MVAPICH; Cray's
  // PALS and ALPS.
  return first_number_of({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "MV2_COMM_WORLD_RANK",
                          "PALS_RANKID", "ALPS_APP_PE"});
}

std::optional<int> launched_size() {
  if (const auto size = size_from_mpi()) return size;
  // Other launchers start their daemons through srun, so its count is only that of its own ranks.
  const bool is_from_srun = environment_number("PMIX_RANK") &&
                            environment_number("PMIX_RANK") == environment_number("SLURM_PROCID");
  return is_from_srun ? first_number_of({"SLURM_STEP_NUM_TASKS"}) : std::nullopt;
}

std::optional<std::string> warning_if_alone() {
  const auto rank = launched_rank();
  const auto size = size_from_mpi();
  if (!size && environment_number("SLURM_STEP_NUM_TASKS") > 1) {
    if (environment_number("SLURM_PROCID") != 0) return {};
    if (!is_built_with_mpi()) return kWithoutMpi;
    return "srun started its tasks without MPI, so each works alone: give it --mpi=pmix, or "
           "--mpi=pmi2 for MPICH and Intel MPI";
  }
  // Where the launcher does not say how many it started, a rank 1 shows that there are several.
  if (size ? *size <= 1 || rank != 0 : rank != 1) return {};
  if (!is_built_with_mpi()) return kWithoutMpi;
  return fmt::format(
      "the launcher started {} processes but MPI counts 1, so each works alone: use the launcher "
      "of the MPI that efce was built with",
      size ? std::to_string(*size) : "several");
}

}  // namespace efce
