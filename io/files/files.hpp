// Writing files so that a crash or a full disk never leaves half of one under its name.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>

namespace efce {

/// A file that is being written aside is named with this, a number, a dash and `process_tag()`.
constexpr std::string_view kTemporaryPrefix = ".efce-";

/// Writes aside, syncs, renames, and syncs the folder. Throws `SystemError` with the path and the
/// cause.
void replace_file(const std::filesystem::path& file,
                  const std::function<void(std::ostream&)>& write);
/// Writes as `replace_file` does, but a target that is a link, a device or a pipe is written
/// directly.
void write_file(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write);
void write_file(const std::filesystem::path& file, std::string_view contents);
void copy_contents(const std::filesystem::path& from, const std::filesystem::path& to);

/// Whether anything has this name, a broken link included. NFS remembers for up to a minute that a
/// name was missing, so before it says no, it makes the client read the folder again.
bool is_present(const std::filesystem::path& path);

/// Passes the file's bytes on piece by piece, until the end or until `take` returns false.
/// Returns false if there is no such file.
bool read_pieces(const std::filesystem::path& file,
                 const std::function<bool(std::string_view)>& take);

/// Returns the file's contents, or nothing if there is no such file. Reading stops with the piece
/// that reaches `most_bytes`.
std::optional<std::string> read_if_present(const std::filesystem::path& file,
                                           std::size_t most_bytes = std::size_t{1} << 20U);

/// Whether two files are there and have the same bytes.
bool have_same_contents(const std::filesystem::path& one, const std::filesystem::path& other);

/// Whether `path` is `place` or lies in it, once links are followed. Neither need exist.
bool lies_in(const std::filesystem::path& path, const std::filesystem::path& place);

void make_folder(const std::filesystem::path& folder);
/// Removes a file, or a folder with all that it holds, so that a crash does not bring it back. The
/// path need not exist.
void remove_path(const std::filesystem::path& path);

}  // namespace efce
