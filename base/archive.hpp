// Plain data as bytes: for messages between ranks, and for a solver's saved state.
#pragma once

#include <string>
#include <type_traits>
#include <vector>

#include "efce/error.hpp"

namespace efce {

using Bytes = std::string;

/// Writes or reads, so that one list of fields serves both ways. A type that is not plain data
/// lists its fields in a member `transfer(Archive&)`, or in a function `transfer_fields(Archive&,
/// T&)`.
class Archive {
 public:
  /// Makes an archive to write to.
  Archive() = default;
  /// Makes an archive that reads these bytes.
  explicit Archive(Bytes bytes) : bytes_(std::move(bytes)), reading_(true) {}

  [[nodiscard]] bool reading() const { return reading_; }
  [[nodiscard]] Bytes take() { return std::move(bytes_); }

  template <typename... Fields>
  void operator()(Fields&... fields) {
    (transfer(fields), ...);
  }

 private:
  template <typename T>
  void transfer(T& field) {
    if constexpr (requires { field.transfer(*this); }) {
      field.transfer(*this);
    } else if constexpr (requires { transfer_fields(*this, field); }) {
      transfer_fields(*this, field);
    } else if constexpr (std::is_trivially_copyable_v<T>) {
      copy(&field, sizeof field);
    } else {
      if constexpr (requires { field.resize(0); }) {
        std::size_t size = field.size();
        transfer(size);
        field.resize(size);
      }
      if constexpr (std::is_trivially_copyable_v<typename T::value_type>) {
        copy(field.data(), field.size() * sizeof(typename T::value_type));
      } else {
        for (auto& item : field) transfer(item);
      }
    }
  }

  void copy(void* field, std::size_t size);

  Bytes bytes_;
  std::size_t position_ = 0;
  bool reading_ = false;
};

template <typename T>
Bytes pack(T value) {
  Archive archive;
  archive(value);
  return archive.take();
}

template <typename T>
T unpack(Bytes bytes) {
  T value{};
  Archive archive(std::move(bytes));
  archive(value);
  return value;
}

}  // namespace efce
