#include "io/files/hash.hpp"

#include <fmt/format.h>
#include <xxhash.h>

namespace efce {

Hasher::Hasher() : state_(XXH3_createState(), XXH3_freeState) {
  if (XXH3_64bits_reset(state_.get()) != XXH_OK) throw std::bad_alloc();
}

Hasher& Hasher::add(std::string_view bytes) {
  XXH3_64bits_update(state_.get(), bytes.data(), bytes.size());
  return *this;
}

std::uint64_t Hasher::value() const { return XXH3_64bits_digest(state_.get()); }

std::string Hasher::hex() const { return fmt::format("{:016x}", value()); }

std::uint64_t hash_table(std::span<const double> entries) {
  return XXH3_64bits(entries.data(), entries.size_bytes());
}

}  // namespace efce
