// The sections of the report, each as the HTML below its heading. None grows with the run's size.
#pragma once

#include <string>

#include "io/report/report.hpp"

namespace efce::html {

std::string verdict_section(const Report& report);
std::string welfare_section(const Report& report);
std::string gains_section(const Report& report);
std::string payoffs_section(const Report& report);
std::string exploitability_section(const Report& report);
std::string convergence_section(const Report& report);
std::string timeline_section(const Report& report);
std::string job_section(const Report& report);

}  // namespace efce::html
