// What the fuzz targets share. Any input is either refused with `InputError`, or read as something
// that survives being written and read again.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>

#include "efce/error.hpp"
#include "io/text/decode.hpp"

namespace efce::fuzz {

/// What `parse` makes of the decoded bytes, or nothing if they are refused.
template <typename Parse>
auto try_parse(const std::uint8_t* data, std::size_t size, const Parse& parse)
    -> std::optional<decltype(parse(std::string()))> {
  try {
    return parse(decode_text(std::string(data, data + size), "input"));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

inline void require(bool condition) {
  if (!condition) std::abort();
}

}  // namespace efce::fuzz
