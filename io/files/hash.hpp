// Hashes of contents, for fingerprints and for finding damage.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

struct XXH3_state_s;

namespace efce {

/// XXH3, with 64 bits.
class Hasher {
 public:
  Hasher();
  Hasher& add(std::string_view bytes);
  [[nodiscard]] std::uint64_t value() const;
  /// The hash as 16 hexadecimal digits.
  [[nodiscard]] std::string hex() const;

 private:
  std::shared_ptr<XXH3_state_s> state_;
};

std::uint64_t hash_table(std::span<const double> entries);

}  // namespace efce
