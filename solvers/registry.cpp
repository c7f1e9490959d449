#include "solvers/registry.hpp"

#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "solvers/pdhg/pdhg.hpp"
#include "solvers/regret/regret.hpp"
#include "solvers/simplex/simplex.hpp"

namespace efce {

std::span<const SolverType> solver_types() {
  static const std::vector<SolverType> types{
      regret_type(),
      pdhg_type(),
      simplex_type(),
  };
  return types;
}

const SolverType& solver_type(std::string_view name) {
  std::vector<std::string_view> names;
  for (const SolverType& type : solver_types()) {
    if (type.name == name) return type;
    names.push_back(type.name);
  }
  throw InputError(
      fmt::format("there is no solver '{}': they are {}", name, fmt::join(names, ", ")));
}

}  // namespace efce
