// `--set` arguments, applied to a job file's tree before it is checked.
#pragma once

#include <string>
#include <vector>

#include "io/job/yaml.hpp"

namespace efce {

/// The key of a job file that lists other keys' values.
constexpr std::string_view kSweepKey = "sweep";

/// Puts the value of "section.key" or "section" into the map `root`, and takes out the keys that it
/// supersedes.
void set_key(YamlNode& root, std::string_view name, YamlNode value);

/// Applies each "section.key=value" or "section=value" in turn to the map `root`. Messages
/// name each by `place_of`. A key that is swept is left with this one value,
/// and a section that is swept gets the key in each of its values.
void apply_overrides(YamlNode& root, const std::vector<std::string>& overrides,
                     std::string (*place_of)(std::string_view setting));

}  // namespace efce
