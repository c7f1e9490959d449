// `--set` arguments, applied to a job file's tree before it is checked.
#pragma once

#include <string>
#include <vector>

#include "io/job/yaml.hpp"

namespace efce {

/// Applies each "section.key=value" or "section=value" in turn to the map `root`. Messages
/// call each by `override_name`, such as "--set".
void apply_overrides(YamlNode& root, const std::vector<std::string>& overrides,
                     std::string_view override_name);

}  // namespace efce
