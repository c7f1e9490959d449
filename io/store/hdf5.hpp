// HDF5 files of one-dimensional columns. Any thread may use one: the library is behind a lock.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace efce {

enum class Cell { kByte, kInt32, kUint32, kInt64, kUint64, kDouble };

template <typename T>
constexpr Cell cell_of() {
  if constexpr (std::is_same_v<T, double>) {
    return Cell::kDouble;
  } else if constexpr (sizeof(T) == 1) {
    return Cell::kByte;
  } else if constexpr (sizeof(T) == 4) {
    return std::is_signed_v<T> ? Cell::kInt32 : Cell::kUint32;
  } else {
    return std::is_signed_v<T> ? Cell::kInt64 : Cell::kUint64;
  }
}

/// A field as a column holds it.
template <typename T>
using Stored = std::conditional_t<std::is_same_v<T, bool>, std::uint8_t, T>;

/// Builds a file in memory, so that all writing to disk is ours and fails in ways that we can name.
class Hdf5Writer {
 public:
  Hdf5Writer();
  ~Hdf5Writer();
  Hdf5Writer(const Hdf5Writer&) = delete;
  Hdf5Writer& operator=(const Hdf5Writer&) = delete;

  /// Groups on the path are made as needed.
  template <typename T>
  void column(const std::string& path, const std::vector<T>& cells, bool compress = true) {
    write_cells(path, cell_of<T>(), cells.data(), cells.size(), compress);
  }
  void column(const std::string& path, const std::vector<std::string>& cells);

  /// A column for each field that `fields(visit)` names by calling `visit(name, &Row::field)`.
  template <typename Row, typename Fields>
  void rows(const std::string& group, const std::vector<Row>& rows, const Fields& fields) {
    fields([&]<typename T, typename Base>(const char* name, T Base::*field) {
      std::vector<Stored<T>> cells;
      cells.reserve(rows.size());
      for (const Row& row : rows) cells.push_back(row.*field);
      column(group + "/" + name, cells);
    });
  }

  /// Attributes are on the root group.
  void attribute(const char* name, const std::string& text);
  void attribute(const char* name, std::int64_t number);

  [[nodiscard]] std::string image() const;

 private:
  void write_cells(const std::string& path, Cell cell, const void* cells, std::size_t count,
                   bool compress);

  std::int64_t file_;
};

/// Throws `ValidationError` for a file that lacks what is asked for.
class Hdf5Reader {
 public:
  explicit Hdf5Reader(std::filesystem::path file);
  ~Hdf5Reader();
  Hdf5Reader(const Hdf5Reader&) = delete;
  Hdf5Reader& operator=(const Hdf5Reader&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Whether the file has this group or column. Any group above it must exist.
  [[nodiscard]] bool has(const char* name) const;
  [[nodiscard]] std::size_t length(const std::string& path) const;

  template <typename T>
  [[nodiscard]] std::vector<T> column(const std::string& path) const {
    if constexpr (std::is_same_v<T, std::string>) {
      return read_strings(path);
    } else {
      return slice<T>(path, 0, length(path));
    }
  }

  template <typename T>
  [[nodiscard]] std::vector<T> slice(const std::string& path, std::size_t first,
                                     std::size_t count) const {
    std::vector<T> cells(count);
    read_into(path, first, std::span(cells));
    return cells;
  }

  template <typename T>
  void read_into(const std::string& path, std::size_t first, std::span<T> cells) const {
    read_cells(path, cell_of<T>(), cells.data(), first, cells.size());
  }

  /// What `Hdf5Writer::rows` wrote, in the fields of `rows` if any are given.
  template <typename Row, typename Fields>
  [[nodiscard]] std::vector<Row> rows(const std::string& group, const Fields& fields,
                                      std::vector<Row> rows = {}) const {
    fields([&]<typename T, typename Base>(const char* name, T Base::*field) {
      auto cells = column<Stored<T>>(group + "/" + name);
      if (rows.size() < cells.size()) rows.resize(cells.size());
      for (std::size_t i = 0; i < cells.size(); ++i) rows[i].*field = std::move(cells[i]);
    });
    return rows;
  }

  [[nodiscard]] std::string text_attribute(const char* name) const;

 private:
  void read_cells(const std::string& path, Cell cell, void* cells, std::size_t first,
                  std::size_t count) const;
  [[nodiscard]] std::vector<std::string> read_strings(const std::string& path) const;

  std::filesystem::path path_;
  std::int64_t file_;
};

}  // namespace efce
