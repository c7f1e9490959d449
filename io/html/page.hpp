// The frame of a report: one self-contained HTML page with a heading and sections.
#pragma once

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

namespace efce::html {

/// All members of a heading are plain text.
struct Heading {
  /// The kind of page, in small letters above the title.
  std::string kind;
  std::string title;
  /// A line below the title.
  std::string setting;
  /// The name of the folder that the page is about.
  std::string name;
  /// The version of efce.
  std::string version;
};

/// A section's heading and body are HTML.
struct PageSection {
  std::string id;
  std::string heading;
  std::string body;
};

/// A section without a body is left out.
void write_page(std::ostream& out, const Heading& heading,
                const std::vector<PageSection>& sections);

}  // namespace efce::html
