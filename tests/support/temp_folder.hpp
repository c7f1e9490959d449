// A folder for one test's files, removed with all that it holds when the test ends.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace efce::test {

class TempFolder {
 public:
  TempFolder();
  ~TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

  /// Writes these very bytes, making folders as needed, and returns the file's path.
  // NOLINTNEXTLINE(modernize-use-nodiscard): the path is a convenience
  std::filesystem::path write(const std::filesystem::path& name, std::string_view text) const;

 private:
  std::filesystem::path path_;
};

/// The file's bytes. Throws if it cannot be opened.
std::string read_file(const std::filesystem::path& file);

}  // namespace efce::test
