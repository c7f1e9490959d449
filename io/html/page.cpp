#include "io/html/page.hpp"

#include <fmt/format.h>

#include "io/html/escape.hpp"
#include "io/html/style.hpp"

namespace efce::html {

void write_page(std::ostream& out, const Heading& heading,
                const std::vector<PageSection>& sections) {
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
<header><p class="kind">{2} · <bdi>{0}</bdi></p><h1>{3}</h1><p class="note">{4}</p></header>
<main>
)",
      escape(heading.name), style_sheet, escape(heading.kind), escape(heading.title),
      escape(heading.setting, 600));
  for (const auto& [id, title, body] : sections) {
    if (!body.empty())
      out << fmt::format("<section id=\"{}\"><h2>{}</h2>\n{}</section>\n", id, title, body);
  }
  out << fmt::format("</main>\n<footer>Written by efce {}</footer>\n</body>\n</html>\n",
                     escape(heading.version));
}

}  // namespace efce::html
