// The sections about a run, each as the HTML below its heading, or empty if it has nothing to show.
// None grows with the run's size.
#pragma once

#include <string>

#include "io/report/setting.hpp"

namespace efce::html {

std::string verdict_section(const Report& report);
std::string types_section(const Report& report);
std::string advice_section(const Report& report);
std::string welfare_section(const Report& report);
std::string exploitability_section(const Report& report);
std::string gains_section(const Report& report);
std::string convergence_section(const Report& report);
std::string timeline_section(const Report& report);
std::string validation_section(const Report& report);
std::string job_section(const Report& report);

/// The colour of a player or of chance. Players share colours if there are more than
/// `kPlayerColours`.
std::string_view style_of(Player player);
constexpr std::size_t kPlayerColours = 6;

/// What the page calls the plan that is not the blueprint.
inline std::string_view plan_name(const Report& report) {
  return seeks_equilibrium(report.mode) ? "Solution" : "Refined";
}

}  // namespace efce::html
