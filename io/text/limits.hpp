// The sizes past which an input file is refused. Each is far above real use.
#pragma once

#include <cstddef>

namespace efce::limits {

constexpr std::size_t kJobBytes = std::size_t{1} << 20U;
/// The size of an .efg or .nfg file. This limit also keeps every index into the file's tree within
/// 32 bits.
constexpr std::size_t kGameBytes = std::size_t{4} << 30U;
constexpr std::size_t kCsvBytes = std::size_t{8} << 30U;

/// Keys and values of a job file, with each alias counted as all that it stands for.
constexpr int kYamlValues = 1000;
/// Maps and lists inside one another.
constexpr int kYamlNesting = 8;
/// The size of one key or value.
constexpr std::size_t kYamlValueBytes = 8192;

/// The combinations of one sweep.
constexpr std::size_t kSweepRuns = 10'000;

/// Lines in which the header of a CSV file is looked for, not counting empty ones.
constexpr int kCsvTitleLines = 100;
constexpr std::size_t kCsvColumns = 20'000;

/// Probabilities in a file may be rounded. They are scaled if their sum is this near to 1, and
/// refused otherwise. The extra lets three times 0.333 through despite rounding.
constexpr double kScaledWithin = 1e-3 + 1e-12;
/// Scaling by more gets a warning.
constexpr double kSilentWithin = 1e-9;

}  // namespace efce::limits
