// How large a grown diagram may get, and the memory that its search then takes.
#pragma once

#include <algorithm>
#include <cstdint>

namespace efce::grown {

constexpr std::int64_t kMostColumns = 160;

/// The most terms that the columns may have together. A column has about as many as the subgame has
/// entries if its fixed players mix everywhere, and far fewer if they do not.
constexpr std::int64_t most_terms(std::int64_t entries) {
  constexpr std::int64_t kUsualTerms = 6'000'000;
  constexpr std::int64_t kSmallTerms = 100'000;
  return std::max(4 * entries, std::clamp(kMostColumns * entries, kSmallTerms, kUsualTerms));
}

/// The peak bytes of bounding a subgame and of growing its diagram to that size.
constexpr std::int64_t peak_memory(std::int64_t entries, std::int64_t payoff_terms) {
  constexpr std::int64_t kBytesPerTerm = 80;
  constexpr std::int64_t kBytesPerEntry = 350;
  constexpr std::int64_t kBytesPerPayoffTerm = 100;
  return kBytesPerTerm * most_terms(entries) + kBytesPerEntry * entries +
         kBytesPerPayoffTerm * payoff_terms;
}

}  // namespace efce::grown
