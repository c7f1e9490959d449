#include "io/files/process_tag.hpp"

#include <array>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <random>

#include <fmt/format.h>
#include <unistd.h>

#include "io/files/hash.hpp"
#include "io/text/number.hpp"

namespace efce {
namespace {

std::uint64_t random_bits() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>()(device);
}

/// A name that is the same for all processes that know one another by the same ids. If that cannot
/// be told, the name is this process's alone.
const std::string& process_space() {
  static const std::string space = [] {
    std::string boot;
    std::ifstream("/proc/sys/kernel/random/boot_id") >> boot;
    std::error_code error;
    const std::string ids = std::filesystem::read_symlink("/proc/self/ns/pid", error);
    return Hasher().add(boot.empty() || error ? std::to_string(random_bits()) : boot + ids).hex();
  }();
  return space;
}

/// A rank that outlives its launcher keeps its id until some other process collects it.
bool is_zombie(std::int64_t process) {
  std::string status;
  std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), status);
  // The state follows the program's name, which is in brackets and may hold any character.
  const std::size_t name_end = status.rfind(") ");
  return name_end != std::string::npos && status[name_end + 2] == 'Z';
}

}  // namespace

std::string host_name() {
  std::array<char, 256> name{};
  return ::gethostname(name.data(), name.size() - 1) == 0 ? name.data() : "unknown";
}

std::string process_tag() {
  static const std::uint64_t own = random_bits();
  return fmt::format("{}.{}.{}.{:08x}", host_name(), ::getpid(), process_space(), own >> 32U);
}

bool has_ended(std::string_view tag) {
  const std::string host = host_name() + ".";
  const std::size_t end = tag.find("." + process_space() + ".");
  if (!tag.starts_with(host) || end == std::string_view::npos || end < host.size()) return false;
  const auto process = parse_integer(tag.substr(host.size(), end - host.size()));
  if (process == ::getpid()) return tag != process_tag();
  if (!process || *process <= 0) return false;
  return (::kill(static_cast<pid_t>(*process), 0) != 0 && errno == ESRCH) || is_zombie(*process);
}

}  // namespace efce
