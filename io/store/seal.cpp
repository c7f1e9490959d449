#include "io/store/seal.hpp"

#include <utility>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "io/files/files.hpp"
#include "io/files/hash.hpp"
#include "io/text/number.hpp"

namespace efce {
namespace {

constexpr std::size_t kHeaderBytes = 512;
/// The header begins with the hash of all that follows this line.
constexpr std::size_t kHashLineBytes = std::string_view("xxh3 0123456789abcdef\n").size();

std::string hash_line(const Hasher& hasher) { return fmt::format("xxh3 {}\n", hasher.hex()); }

std::string_view field(std::string_view header, std::string_view name) {
  const std::size_t line = header.find(fmt::format("\n{} ", name));
  if (line == std::string_view::npos) return {};
  header.remove_prefix(line + name.size() + 2);
  return header.substr(0, header.find('\n'));
}

}  // namespace

std::string_view describe(Condition condition) {
  switch (condition) {
    case Condition::kMissing:
      return "is missing";
    case Condition::kCutOff:
      return "is damaged: it is cut off";
    case Condition::kDamaged:
      return "is damaged: its contents do not match its hash";
    case Condition::kForeign:
      return "belongs to another job, or in another place";
    case Condition::kWhole:
      break;
  }
  return "is whole";
}

void write_sealed(const std::filesystem::path& file, const Seal& seal, int format_version,
                  std::string_view contents) {
  std::string fields =
      fmt::format("efce {}\nformat {}\njob {}\nbytes {}\n", seal.kind, format_version,
                  seal.fingerprint, kHeaderBytes + contents.size());
  fields.resize(kHeaderBytes - kHashLineBytes, '\0');
  replace_file(file, [&](std::ostream& out) {
    out << hash_line(Hasher().add(fields).add(contents)) << fields << contents;
  });
}

Condition check_seal(const std::filesystem::path& file, const Seal& seal, std::string* contents,
                     std::size_t hash_up_to) {
  std::uintmax_t length = 0;
  bool hashing = true;
  std::string header;
  std::uintmax_t bytes = 0;
  Hasher hasher;
  const bool found = read_pieces(file, [&](std::string_view piece) {
    if (std::error_code ignored; bytes == 0) {
      length = std::filesystem::file_size(file, ignored);
      hashing = length <= hash_up_to;
    }
    bytes += piece.size();
    if (header.size() < kHeaderBytes) {
      const std::size_t count = std::min(piece.size(), kHeaderBytes - header.size());
      header += piece.substr(0, count);
      piece.remove_prefix(count);
      if (header.size() == kHeaderBytes)
        hasher.add(std::string_view(header).substr(kHashLineBytes));
    }
    hasher.add(piece);
    if (contents != nullptr) *contents += piece;
    return hashing || header.size() < kHeaderBytes;
  });
  if (!found) return Condition::kMissing;

  const auto promised = parse_integer(field(header, "bytes")).value_or(kHeaderBytes);
  if (std::cmp_less(hashing ? bytes : length, promised)) return Condition::kCutOff;
  if (hashing && !header.starts_with(hash_line(hasher))) return Condition::kDamaged;
  if (parse_integer(field(header, "format")).value_or(0) > kFormatVersion) {
    throw InputError(fmt::format("{} has format version {}: it needs a later efce", file.string(),
                                 field(header, "format")));
  }
  const bool is_ours = seal.fingerprint.empty() || field(header, "job") == seal.fingerprint;
  return is_ours && field(header, "efce") == seal.kind ? Condition::kWhole : Condition::kForeign;
}

std::string read_stamp(const std::filesystem::path& file) {
  std::string stamp;
  read_pieces(file, [&](std::string_view piece) {
    stamp = piece.substr(0, kHashLineBytes);
    return false;
  });
  return stamp;
}

void require_whole(const std::filesystem::path& file, const Seal& seal, std::string_view remedy) {
  require_whole(file.string(), check_seal(file, seal), remedy);
}

void require_whole(const std::string& file, Condition condition, std::string_view remedy) {
  if (condition == Condition::kWhole) return;
  const std::string message = fmt::format("{} {}. {}", file, describe(condition), remedy);
  if (condition == Condition::kMissing) throw IncompleteError(message);
  throw ValidationError(message);
}

}  // namespace efce
