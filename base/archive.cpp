#include "base/archive.hpp"

#include <cstring>

namespace efce {

void Archive::copy(void* field, std::size_t size) {
  if (size == 0) return;
  if (!reading_) {
    bytes_.append(static_cast<const char*>(field), size);
    return;
  }
  if (size > bytes_.size() - position_) throw SystemError("a message or saved state ends early");
  std::memcpy(field, bytes_.data() + position_, size);
  position_ += size;
}

}  // namespace efce
