#include "pipeline/refine/refiner.hpp"

#include "pipeline/refine/independent/independent_refiner.hpp"
#include "pipeline/refine/joint/joint_refiner.hpp"

namespace efce {

const Refiner& refiner_of(const JobSpec& job) {
  return job.joint ? joint_refiner() : independent_refiner();
}

}  // namespace efce
