// The release. The build reads its version from here.
#pragma once

namespace efce {

constexpr const char* kVersion = "1.2.0";

}  // namespace efce
