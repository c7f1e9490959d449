// Builds the tree from yaml-cpp's events, as its own nodes allow repeated keys and have no limits.
#include "io/job/yaml.hpp"

#include <algorithm>
#include <map>
#include <sstream>
#include <utility>

#include <fmt/format.h>
#include <yaml-cpp/binary.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include "io/text/limits.hpp"
#include "io/text/message.hpp"
#include "io/text/unicode.hpp"

namespace efce {
namespace {

using Kind = YamlNode::Kind;

// NOLINTNEXTLINE(misc-no-recursion): no deeper than the limit on values
YamlNode copy_of(const YamlNode& node) {
  YamlNode copy{node.kind, node.key, node.text, node.place};
  for (const YamlNode& child : node.children) copy.children.push_back(copy_of(child));
  return copy;
}

class TreeBuilder final : public YAML::EventHandler {
 public:
  explicit TreeBuilder(const PlaceOfLine& place_of) : place_of_(place_of) {}

  YamlNode take() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // At a stray comma, yaml-cpp reports empty documents without end.
    if (mark.pos == document_start_) refuse(place(mark), "not valid YAML: a stray comma or sign");
    document_start_ = mark.pos;
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    open(mark, anchor, Kind::kNull);
    close();
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    if (value.size() > limits::kYamlValueBytes) {
      refuse(place(mark),
             fmt::format("a value is longer than the limit of {} bytes", limits::kYamlValueBytes));
    }
    if (tag.size() > 1 && !tag.starts_with("tag:yaml.org,2002:")) {
      refuse(place(mark), fmt::format("the tag {} has no meaning in a job file", excerpt(tag)));
    }
    std::string& text = open(mark, anchor, Kind::kScalar).text;
    text = value;
    if (tag.ends_with(":binary")) {
      const auto bytes = is_base64(value) ? YAML::DecodeBase64(value) : Bytes{};
      text.assign(bytes.begin(), bytes.end());
    }
    close();
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) refuse(place(mark), "an alias stands inside its own anchor");
    const auto& [node, values] = found->second;
    count(mark, values - 1);
    YamlNode& copy = open(mark, YAML::NullAnchor, node.kind);
    copy = copy_of(node);
    copy.place = place(mark);
    close();
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(mark, anchor, Kind::kList);
  }
  void OnSequenceEnd() override { close(); }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(mark, anchor, Kind::kMap);
  }
  void OnMapEnd() override { close(); }

 private:
  using Bytes = std::vector<unsigned char>;

  struct Unfinished {
    YamlNode node;
    YAML::anchor_t anchor;
    int values_before;
    /// Whether the node is a map whose last child has its key but not yet its value.
    bool awaits_value = false;
  };
  struct Anchored {
    YamlNode node;
    int values = 0;
  };

  /// yaml-cpp indexes a table with each character, unchecked.
  static bool is_base64(std::string_view text) {
    return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; });
  }

  [[nodiscard]] std::string place(const YAML::Mark& mark) const { return place_of_(mark.line + 1); }

  void count(const YAML::Mark& mark, int values) {
    values_ += values;
    if (values_ <= limits::kYamlValues) return;
    refuse(place(mark), fmt::format("over the limit of {} keys and values, with aliases expanded",
                                    limits::kYamlValues));
  }

  YamlNode& open(const YAML::Mark& mark, YAML::anchor_t anchor, Kind kind) {
    if (std::ssize(path_) > limits::kYamlNesting) {
      refuse(place(mark), fmt::format("nested deeper than the limit of {}", limits::kYamlNesting));
    }
    path_.push_back({{.kind = kind, .place = place(mark)}, anchor, values_});
    count(mark, 1);
    return path_.back().node;
  }

  void close() {
    Unfinished done = std::move(path_.back());
    path_.pop_back();
    if (done.anchor != YAML::NullAnchor) {
      anchors_[done.anchor] = {copy_of(done.node), values_ - done.values_before};
    }
    if (path_.empty()) {
      add_document(std::move(done.node));
    } else if (path_.back().node.kind == Kind::kMap) {
      add_to_map(path_.back(), std::move(done.node));
    } else {
      path_.back().node.children.push_back(std::move(done.node));
    }
  }

  void add_document(YamlNode node) {
    if (node.kind == Kind::kNull) return;
    if (root_.kind != Kind::kNull) {
      refuse(node.place, "a second YAML document starts here, but a job file holds one job");
    }
    root_ = std::move(node);
  }

  static void add_to_map(Unfinished& map, YamlNode node) {
    auto& entries = map.node.children;
    if (std::exchange(map.awaits_value, !map.awaits_value)) {
      node.key = std::move(entries.back().key);
      node.place = std::move(entries.back().place);
      entries.back() = std::move(node);
      return;
    }
    if (node.kind != Kind::kScalar) refuse(node.place, "a key is missing, or is not a plain word");
    if (map.node.find(node.text) != nullptr) {
      refuse(node.place, fmt::format("the key {} is repeated", excerpt(node.text)));
    }
    entries.push_back({.key = std::move(node.text), .place = std::move(node.place)});
  }

  const PlaceOfLine& place_of_;
  YamlNode root_;
  std::vector<Unfinished> path_;
  std::map<YAML::anchor_t, Anchored> anchors_;
  int values_ = 0;
  int document_start_ = -1;
};

/// yaml-cpp's own words rarely name the cause, least of all one that cannot be seen in an editor.
std::string explain(const YAML::Exception& error, std::string_view text) {
  const auto has = [&](std::string_view sought) {
    return text.find(sought) != std::string_view::npos;
  };
  if (error.msg == YAML::ErrorMsg::EOF_IN_SCALAR) return "a quote is never closed";
  if (error.msg.starts_with(YAML::ErrorMsg::INVALID_ESCAPE)) {
    return "an unknown escape; put a path with backslashes in single quotes";
  }
  if (text.starts_with("```")) return "take away the Markdown fence (```) around the job";
  std::string cause = excerpt(error.msg);
  if (has("\n\t")) cause += "; indent with spaces, not tabs";
  if (has("\u00A0")) cause += "; the file has no-break spaces, where YAML needs plain ones";
  return cause;
}

}  // namespace

const YamlNode* YamlNode::find(std::string_view child_key) const {
  const auto found = std::ranges::find(children, child_key, &YamlNode::key);
  return found == children.end() ? nullptr : &*found;
}

YamlNode parse_yaml(std::string_view text, const PlaceOfLine& place_of) {
  const int lines = 1 + static_cast<int>(std::ranges::count(text.substr(0, text.size() - 1), '\n'));
  const PlaceOfLine place_in_text = [&](int line) { return place_of(std::clamp(line, 1, lines)); };
  // yaml-cpp misses an unclosed quote if the text ends in a newline, so it ends in a comment.
  std::istringstream in(std::string(text) + "\n#");
  TreeBuilder builder(place_in_text);
  try {
    YAML::Parser parser(in);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    refuse(place_in_text(error.mark.line + 1), "not valid YAML: " + explain(error, text));
  }
  return builder.take();
}

std::string yaml_string(std::string_view bytes) {
  if (!is_utf8(bytes)) {
    const std::vector<unsigned char> data(bytes.begin(), bytes.end());
    return fmt::format("!!binary \"{}\"", YAML::EncodeBase64(data.data(), data.size()));
  }
  std::string text = "\"";
  for (const char c : bytes) {
    const auto byte = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\') text += '\\';
    text += byte < ' ' || byte == 0x7F ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return text + '"';
}

}  // namespace efce
