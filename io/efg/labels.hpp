// Labels in a form that Gambit and OpenSpiel both read, and read alike.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace efce {

/// Gambit takes only printable ASCII with single spaces inside, OpenSpiel knows no escapes, and the
/// two differ on a backslash that could begin one. So white space is collapsed, a double quote
/// becomes a single one, and any other such character is spelt out, as in "<U+00E9>".
std::string portable_label(std::string_view label);

/// The labels of one infoset's actions. OpenSpiel tells actions apart by label alone, so one that
/// is empty or repeated gets "#" and its number.
std::vector<std::string> portable_action_labels(std::vector<std::string> labels);

}  // namespace efce
