// Puts the sections about a run together, the answer first.
#include "io/report/report.hpp"

#include "io/html/page.hpp"
#include "io/report/sections/sections.hpp"
#include "io/report/setting.hpp"

namespace efce {

void write_report(std::ostream& out, const Report& report) {
  html::write_page(
      out,
      {.kind = seeks_equilibrium(report.mode) ? "Whole-game equilibrium" : "Subgame refinement",
       .title = report.game,
       .setting = html::setting_of(report.resolved_job, &report.summary),
       .name = report.name,
       .version = report.version},
      {{"verdict", "Verdict", html::verdict_section(report)},
       {"types", "Advice by type", html::types_section(report)},
       {"advice", "The likeliest lines of play", html::advice_section(report)},
       {"welfare", "Against the blueprint", html::welfare_section(report)},
       {"exploitability", "Exploitability", html::exploitability_section(report)},
       {"gains", "Gain by subgame", html::gains_section(report)},
       {"convergence", "Convergence", html::convergence_section(report)},
       {"timeline", "Timeline", html::timeline_section(report)},
       {"validation", "Validation", html::validation_section(report)},
       {"job", "Job", html::job_section(report)}});
}

}  // namespace efce
