// The table of every key of a job file. Reading, `--set`, writing and the manual all come from it.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/job/job.hpp"

namespace efce {

/// A key at the top of a job file.
struct Section {
  std::string_view name;
  /// The key whose value decides which of the section's other keys apply, if there is one.
  std::string_view selector;
};

/// The sections, in the order in which they are read and written.
constexpr std::array<Section, 6> kSections{
    {{"game", "name"}, {"blueprint", "kind"}, {"subgames"}, {"safety"}, {"solver"}, {"output"}}};

/// How one value passes between a job and its file.
struct Field {
  /// What is valid, such as "a number from 0 to 1".
  std::string valid;
  /// Reads the text into the job. Returns false if the text is not valid. Throws `InputError` where
  /// there is more to say than that.
  std::function<bool(JobSpec&, const std::string& text)> read;
  /// The value as YAML, or nothing if the job has none.
  std::function<std::optional<std::string>(const JobSpec&)> write;
  enum class Type { kText, kNumber, kNumberOrNone, kList, kListOrWord, kFlag };
  /// YAML's null is read as "none" where that is valid, and a list as a text such as "[1, null]".
  Type type = Type::kText;
  /// If set, this tells whether a job has the default, which then has more than one text.
  std::function<bool(const JobSpec&)> is_default = nullptr;
};

struct Option {
  std::string section;
  /// The key within the section, which is empty if the section is itself the value.
  std::string key;
  std::string help;
  Field field;
  /// The values of the section's selector for which the key exists. An empty list stands for all.
  std::vector<std::string> only_for;
  bool required = false;
  /// The default, as YAML. Most defaults are those of `JobSpec` itself; a game's are not known to
  /// it.
  std::optional<std::string> default_value;
  /// Whether a run folder's job.yaml has the key at its default. A folder whose job.yaml changes
  /// loses its verdict, so this is false for every key that is added after a release.
  bool stores_default = true;

  [[nodiscard]] bool is_at_default(const JobSpec& job) const {
    return field.is_default ? field.is_default(job) : field.write(job) == default_value;
  }

  /// The key's full name, such as "solver.method".
  [[nodiscard]] std::string name() const { return key.empty() ? section : section + "." + key; }
};

/// Every option, with the parameters of the games registered so far. `methods` matters only for
/// reading and describing `solver.method`.
std::vector<Option> job_options(const MethodNames& methods);

/// The options that a section has when its selector is `selected`. The selector comes first.
std::vector<Option> options_of(const Section& section, std::string_view selected,
                               const MethodNames& methods = {});

/// The value of the section's selector in `job`, or "" if it has no selector.
std::string selected_in(const JobSpec& job, const Section& section);

}  // namespace efce
