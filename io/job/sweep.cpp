#include "io/job/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <locale>
#include <map>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/index.hpp"
#include "efce/error.hpp"
#include "io/files/hash.hpp"
#include "io/job/options.hpp"
#include "io/job/overrides.hpp"
#include "io/job/read.hpp"
#include "io/text/limits.hpp"
#include "io/text/message.hpp"
#include "io/text/number.hpp"

namespace efce {
namespace {

using Kind = YamlNode::Kind;

// NOLINTNEXTLINE(misc-no-recursion): no deeper than the limit on nesting
Json as_json(const YamlNode& node) {
  if (node.kind == Kind::kNull) return {};
  if (node.kind == Kind::kScalar) {
    if (node.text == "true" || node.text == "false") return node.text == "true";
    if (const auto whole = parse_integer(node.text)) return *whole;
    const auto real = parse_decimal(node.text);
    return real && std::isfinite(*real) ? Json(*real) : Json(node.text);
  }
  Json json = node.kind == Kind::kMap ? Json::object() : Json::array();
  for (const YamlNode& child : node.children) {
    node.kind == Kind::kMap ? json.set(child.key, as_json(child)) : json.push(as_json(child));
  }
  return json;
}

/// The text, with each byte that a shell or a file system might mind written as in a URL.
std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const char byte : text) {
    const bool is_plain = std::isalnum(byte, std::locale::classic()) ||
                          std::string_view("._+-").find(byte) != std::string_view::npos;
    encoded +=
        is_plain ? std::string(1, byte) : fmt::format("%{:02X}", static_cast<unsigned char>(byte));
  }
  return encoded;
}

/// A value as a folder's name has it, such as "0.5", "1_0" for a list, or "kind-jittered_seed-2"
/// for a map. A number has one name however it is spelt.
// NOLINTNEXTLINE(misc-no-recursion): no deeper than the limit on nesting
std::string name_word(const YamlNode& node) {
  if (node.kind == Kind::kScalar) return percent_encoded(as_json(node).text());
  std::vector<std::string> words;
  words.reserve(node.children.size());
  for (const YamlNode& child : node.children) {
    words.push_back((node.kind == Kind::kMap ? percent_encoded(child.key) + "-" : "") +
                    name_word(child));
  }
  if (node.kind == Kind::kMap) std::ranges::sort(words);
  if (words.empty()) return node.kind == Kind::kList ? "none" : "null";
  return fmt::format("{}", fmt::join(words, "_"));
}

void check_swept_key(const YamlNode& values) {
  std::vector<std::string> valid;
  const auto add = [&](const std::string& name) {
    if (name != "output" && std::ranges::count(valid, name) == 0) valid.push_back(name);
  };
  for (const Option& option : job_options({})) {
    add(option.section);
    add(option.name());
  }
  if (std::ranges::count(valid, values.key) == 0) {
    refuse(values.place, fmt::format("unknown key {} in sweep; valid keys: {}", excerpt(values.key),
                                     fmt::join(valid, ", ")));
  }
  if (values.kind != Kind::kList || values.children.empty()) {
    refuse(values.place, fmt::format("the sweep needs a list of values for {}, as in "
                                     "sweep: {{blueprint.seed: [1, 2, 3]}}",
                                     values.key));
  }
  std::set<std::string> names;
  for (const YamlNode& value : values.children) {
    if (names.insert(name_word(value)).second) continue;
    refuse(value.place, fmt::format("the sweep lists the value {} of {} twice",
                                    excerpt(as_json(value).text()), values.key));
  }
}

std::size_t count_combinations(const YamlNode& sweep) {
  if (sweep.kind != Kind::kMap) {
    refuse(sweep.place,
           "sweep must be a map from keys to lists, as in sweep: {blueprint.seed: [1, 2, 3]}");
  }
  std::size_t count = 1;
  for (const YamlNode& values : sweep.children) {
    check_swept_key(values);
    count *= values.children.size();
    if (count > limits::kSweepRuns) {
      refuse(sweep.place, fmt::format("the sweep has more than the limit of {} combinations",
                                      limits::kSweepRuns));
    }
  }
  return count;
}

/// For each key, the place of the combination's value in its list.
std::vector<std::size_t> choices_of(const YamlNode& sweep, std::size_t combination) {
  std::vector<std::size_t> choices(sweep.children.size());
  for (std::size_t key = choices.size(); key-- > 0;) {
    choices[key] = combination % sweep.children[key].children.size();
    combination /= sweep.children[key].children.size();
  }
  return choices;
}

Combination describe_combination(const YamlNode& sweep, std::size_t combination) {
  // File systems allow 255 bytes, and temporary files need some of them.
  constexpr std::size_t kLongestName = 180;
  Json values = Json::object();
  std::set<std::string> words;
  const std::vector<std::size_t> choices = choices_of(sweep, combination);
  for (const auto key : indices(choices.size())) {
    const YamlNode& list = sweep.children[key];
    values.set(list.key, as_json(list.children[choices[key]]));
    words.insert(list.key + "=" + name_word(list.children[choices[key]]));
  }
  std::string name = fmt::format("{}", fmt::join(words, ","));
  if (name.size() > kLongestName)
    name = name.substr(0, kLongestName) + "-" + Hasher().add(name).hex();
  return {name, values};
}

/// Whole sections are set first, and then the keys that decide which others a section has.
int precedence_of(std::string_view name) {
  const std::size_t dot = name.find('.');
  if (dot == std::string_view::npos) return 0;
  const auto* section = std::ranges::find(kSections, name.substr(0, dot), &Section::name);
  return section->selector == name.substr(dot + 1) ? 1 : 2;
}

}  // namespace

std::optional<Sweep> Sweep::read(const std::filesystem::path& file, const JobReading& reading) {
  return parse(read_job_text(file), file, reading);
}

std::optional<Sweep> Sweep::parse(std::string text, const std::filesystem::path& file,
                                  const JobReading& reading) {
  const YamlNode root = job_tree(text, file, reading);
  const YamlNode* section = find_sweep(root);
  if (section == nullptr) return {};
  Sweep sweep;
  sweep.text_ = std::move(text);
  sweep.file_ = file;
  sweep.reading_ = reading;
  for (const auto combination : indices(count_combinations(*section)))
    sweep.combinations_.push_back(describe_combination(*section, combination));

  // What is wrong with every combination is wrong with the job.
  std::optional<InputError> first_refusal;
  for (const auto combination : indices(sweep.combinations_.size())) {
    try {
      sweep.output = sweep.read_combination(combination).output;
      return sweep;
    } catch (const InputError& error) {
      if (!first_refusal) first_refusal = error;
    }
  }
  throw InputError(first_refusal.value());
}

JobSpec Sweep::job(std::size_t combination) const {
  JobSpec job = read_combination(combination);
  job.output = output / combinations_[combination].name;
  return job;
}

JobSpec Sweep::read_combination(std::size_t combination) const {
  YamlNode root = job_tree(text_, file_, reading_);
  const auto section = std::ranges::find(root.children, kSweepKey, &YamlNode::key);
  YamlNode sweep = std::move(*section);
  root.children.erase(section);
  const std::vector<std::size_t> choices = choices_of(sweep, combination);
  std::multimap<int, std::size_t> order;
  for (const auto key : indices(choices.size()))
    order.emplace(precedence_of(sweep.children[key].key), key);
  for (const auto& [precedence, key] : order) {
    YamlNode& list = sweep.children[key];
    set_key(root, list.key, std::move(list.children[choices[key]]));
  }
  return job_from_tree(root, file_, reading_);
}

}  // namespace efce
