#include "io/store/hdf5.hpp"

#include <algorithm>
#include <cstdlib>
#include <mutex>

#include <fmt/format.h>
#include <hdf5.h>

#include "efce/error.hpp"

// Locks fail on many cluster file systems, and no file is ever changed in place, so they are turned
// off. Before 1.10.7 and 1.12.1, only the environment can do that.
#define EFCE_HDF5_SETS_LOCKING \
  (H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0)))

namespace efce {
namespace {

#if !EFCE_HDF5_SETS_LOCKING
// The variable is set while the program loads, before there are threads.
[[maybe_unused]] const int kLockingIsOff = setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif

/// A chunk's index takes some 2 kB, so a shorter column is smaller without compression.
constexpr std::size_t kCompressFromBytes = 3000;
constexpr std::size_t kChunkCells = 32768;

/// This lock is held during every call into the library, which need not be thread-safe.
class Lock {
 public:
  Lock() { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }

 private:
  static inline std::recursive_mutex mutex;
  std::lock_guard<std::recursive_mutex> guard_{mutex};
};

/// Owns an identifier. Calls on an invalid one fail in turn, so only the last needs checking.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

hid_t native_type(Cell cell) {
  switch (cell) {
    case Cell::kByte:
      return H5T_NATIVE_UINT8;
    case Cell::kInt32:
      return H5T_NATIVE_INT32;
    case Cell::kUint32:
      return H5T_NATIVE_UINT32;
    case Cell::kInt64:
      return H5T_NATIVE_INT64;
    case Cell::kUint64:
      return H5T_NATIVE_UINT64;
    case Cell::kDouble:
      break;
  }
  return H5T_NATIVE_DOUBLE;
}

hid_t new_text_type() {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, H5T_VARIABLE);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

hid_t new_list_without_times(hid_t kind) {
  const hid_t list = H5Pcreate(kind);
  H5Pset_obj_track_times(list, false);
  return list;
}

void check_written(std::int64_t status, std::string_view what) {
  if (status < 0) throw SystemError(fmt::format("HDF5 failed to build '{}' in memory", what));
}

void check_read(std::int64_t status, const std::filesystem::path& file, std::string_view what) {
  if (status >= 0) return;
  throw ValidationError(fmt::format("{} is damaged: cannot read {}", file.string(), what));
}

void write_dataset(hid_t file, const std::string& path, hid_t type, const void* cells,
                   hsize_t count, bool compress) {
  for (auto end = path.find('/', 1); end != std::string::npos; end = path.find('/', end + 1)) {
    const std::string group = path.substr(0, end);
    if (H5Lexists(file, group.c_str(), H5P_DEFAULT) > 0) continue;
    const Handle list(new_list_without_times(H5P_GROUP_CREATE));
    check_written(Handle(H5Gcreate2(file, group.c_str(), H5P_DEFAULT, list, H5P_DEFAULT)), group);
  }
  const Handle list(new_list_without_times(H5P_DATASET_CREATE));
  if (compress && count * H5Tget_size(type) >= kCompressFromBytes) {
    const hsize_t chunk = std::min<hsize_t>(count, kChunkCells);
    H5Pset_chunk(list, 1, &chunk);
    H5Pset_shuffle(list);
    H5Pset_deflate(list, 1);
  }
  const Handle space(H5Screate_simple(1, &count, nullptr));
  const Handle dataset(H5Dcreate2(file, path.c_str(), type, space, H5P_DEFAULT, list, H5P_DEFAULT));
  check_written(dataset, path);
  if (count > 0) check_written(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, cells), path);
}

void write_attribute(hid_t file, const char* name, hid_t type, const void* value) {
  const Handle space(H5Screate(H5S_SCALAR));
  const Handle attribute(H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
  check_written(H5Awrite(attribute, type, value), name);
}

std::string take_text(char* text) {
  std::string copy = text == nullptr ? "" : text;
  H5free_memory(text);
  return copy;
}

}  // namespace

Hdf5Writer::Hdf5Writer() {
  const Lock lock;
  static int count = 0;
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_fapl_core(access, std::size_t{1} << 18U, false);
  const Handle creation(new_list_without_times(H5P_FILE_CREATE));
  // The library looks for a file of this name first, and below a device there can be none.
  file_ = H5Fcreate(fmt::format("/dev/null/{}", count++).c_str(), H5F_ACC_TRUNC, creation, access);
  check_written(file_, "a file");
}

Hdf5Writer::~Hdf5Writer() {
  const Lock lock;
  H5Fclose(file_);
}

// NOLINTBEGIN(readability-make-member-function-const): they change the file behind the identifier
void Hdf5Writer::write_cells(const std::string& path, Cell cell, const void* cells,
                             std::size_t count, bool compress) {
  const Lock lock;
  write_dataset(file_, path, native_type(cell), cells, count, compress);
}

void Hdf5Writer::column(const std::string& path, const std::vector<std::string>& cells) {
  std::vector<const char*> pointers;
  pointers.reserve(cells.size());
  for (const std::string& cell : cells) pointers.push_back(cell.c_str());
  const Lock lock;
  write_dataset(file_, path, Handle(new_text_type()), pointers.data(), pointers.size(), false);
}

void Hdf5Writer::attribute(const char* name, const std::string& text) {
  const Lock lock;
  const char* pointer = text.c_str();
  write_attribute(file_, name, Handle(new_text_type()), &pointer);
}

void Hdf5Writer::attribute(const char* name, std::int64_t number) {
  const Lock lock;
  write_attribute(file_, name, H5T_NATIVE_INT64, &number);
}
// NOLINTEND(readability-make-member-function-const)

std::string Hdf5Writer::image() const {
  const Lock lock;
  check_written(H5Fflush(file_, H5F_SCOPE_GLOBAL), "a file");
  const ssize_t size = H5Fget_file_image(file_, nullptr, 0);
  check_written(size, "a file");
  std::string bytes(size, '\0');
  check_written(H5Fget_file_image(file_, bytes.data(), bytes.size()), "a file");
  return bytes;
}

Hdf5Reader::Hdf5Reader(std::filesystem::path file) : path_(std::move(file)) {
  const Lock lock;
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if EFCE_HDF5_SETS_LOCKING
  H5Pset_file_locking(access, false, true);
#endif
  file_ = H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access);
  check_read(file_, path_, "it as HDF5");
}

Hdf5Reader::~Hdf5Reader() {
  const Lock lock;
  H5Fclose(file_);
}

bool Hdf5Reader::has(const char* name) const {
  const Lock lock;
  return H5Lexists(file_, name, H5P_DEFAULT) > 0;
}

std::size_t Hdf5Reader::length(const std::string& path) const {
  const Lock lock;
  const Handle dataset(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
  const hssize_t count = H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset)));
  check_read(std::min<std::int64_t>(dataset, count), path_, path);
  return count;
}

void Hdf5Reader::read_cells(const std::string& path, Cell cell, void* cells, std::size_t first,
                            std::size_t count) const {
  if (count == 0) return;
  const Lock lock;
  const Handle dataset(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
  const Handle space(H5Dget_space(dataset));
  const hsize_t start = first;
  const hsize_t extent = count;
  check_read(H5Sget_simple_extent_ndims(space) == 1 ? 0 : -1, path_, path);
  check_read(H5Sselect_hyperslab(space, H5S_SELECT_SET, &start, nullptr, &extent, nullptr), path_,
             path);
  const Handle memory(H5Screate_simple(1, &extent, nullptr));
  check_read(H5Dread(dataset, native_type(cell), memory, space, H5P_DEFAULT, cells), path_, path);
}

std::vector<std::string> Hdf5Reader::read_strings(const std::string& path) const {
  std::vector<char*> pointers(length(path));
  if (pointers.empty()) return {};
  const Lock lock;
  const Handle dataset(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
  const Handle type(new_text_type());
  check_read(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, pointers.data()), path_, path);
  std::vector<std::string> texts(pointers.size());
  std::ranges::transform(pointers, texts.begin(), take_text);
  return texts;
}

std::string Hdf5Reader::text_attribute(const char* name) const {
  const Lock lock;
  const Handle attribute(H5Aopen(file_, name, H5P_DEFAULT));
  char* text = nullptr;
  check_read(H5Aread(attribute, Handle(new_text_type()), &text), path_, name);
  return take_text(text);
}

}  // namespace efce
