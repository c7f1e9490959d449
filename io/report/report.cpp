// Puts the report's sections together as one page.
#include "io/report/report.hpp"

#include <array>
#include <string_view>

#include <fmt/format.h>

#include "io/job/job.hpp"
#include "io/report/escape.hpp"
#include "io/report/sections.hpp"
#include "io/report/style.hpp"

namespace efce {
namespace {

struct Section {
  std::string_view id;
  std::string_view heading;
  std::string (*body)(const Report&);
};

constexpr std::array sections{
    Section{"verdict", "Verdict", html::verdict_section},
    Section{"welfare", "Welfare", html::welfare_section},
    Section{"payoffs", "Payoffs", html::payoffs_section},
    Section{"gains", "Gain per subgame", html::gains_section},
    Section{"exploitability", "Exploitability", html::exploitability_section},
    Section{"convergence", "Convergence", html::convergence_section},
    Section{"timeline", "Timeline", html::timeline_section},
    Section{"job", "Job", html::job_section},
};

}  // namespace

void write_report(std::ostream& out, const Report& report) {
  // The policy stands behind the escaping: the page may neither run a script nor fetch anything.
  out << fmt::format(
      R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0} · efce report</title>
<style>{1}</style>
</head>
<body>
<header><p>{2} · {3}</p><h1>{0}</h1></header>
<main>
)",
      html::escape(report.title), html::style_sheet,
      seeks_equilibrium(report.mode) ? "Whole-game equilibrium" : "Subgame refinement",
      name_of(report.solution_concept));
  for (const auto& [id, heading, body] : sections) {
    out << fmt::format("<section id=\"{}\"><h2>{}</h2>\n{}</section>\n", id, heading, body(report));
  }
  out << fmt::format("</main>\n<footer>Written by efce {}</footer>\n</body>\n</html>\n",
                     html::escape(report.version));
}

}  // namespace efce
