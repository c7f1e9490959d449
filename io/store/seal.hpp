// A header in front of each binary file of a run folder: what it is, whose, and that it is whole.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace efce {

/// The latest version of the format of run folders. Every release reads the folders of every
/// earlier version.
constexpr int kFormatVersion = 2;

/// A folder says the first version that can hold it, so that as many releases as can will open it.
/// Version 1 has only two players. Its readers would also take any verdict for that of a sealed
/// mediator without commitment or floors, so run.json and result.h5 say when they are of another.
constexpr int format_version_for(std::size_t players, bool has_later_rules = false) {
  return players == 2 && !has_later_rules ? 1 : 2;
}

/// The header is 512 bytes of text, which HDF5 readers skip as a user block.
struct Seal {
  /// What the file is, such as "shard 12".
  std::string kind;
  /// The job's fingerprint. When a seal is checked, an empty one accepts any.
  std::string fingerprint;
};

enum class Condition { kWhole, kMissing, kCutOff, kDamaged, kForeign };

/// Whether a file is there, but is not what it should be.
constexpr bool is_faulty(Condition condition) {
  return condition != Condition::kWhole && condition != Condition::kMissing;
}

/// Words to follow the file's name, such as "is damaged: ...".
std::string_view describe(Condition condition);

void write_sealed(const std::filesystem::path& file, const Seal& seal, int format_version,
                  std::string_view contents);

/// Hashes all of the file, unless it is longer than `hash_up_to` bytes. `contents`, if given,
/// receives what follows the header. Throws `InputError` for a file of a later format version.
Condition check_seal(const std::filesystem::path& file, const Seal& seal,
                     std::string* contents = nullptr, std::size_t hash_up_to = std::string::npos);

/// Returns a stamp that differs once the file has been replaced by one with other contents. The
/// stamp of a missing file is empty.
std::string read_stamp(const std::filesystem::path& file);

/// Throws `IncompleteError` for a missing file, and `ValidationError` for any other that is not
/// whole. The message ends with `remedy`.
void require_whole(const std::filesystem::path& file, const Seal& seal, std::string_view remedy);
/// Throws as the overload above does, for a file whose condition is known.
void require_whole(const std::string& file, Condition condition, std::string_view remedy);

}  // namespace efce
