#include "io/json/json.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace efce {
namespace {

using Tree = nlohmann::ordered_json;

constexpr int kMaxDepth = 64;

std::string dump(const Tree& tree, int indent) {
  return tree.dump(indent, ' ', false, Tree::error_handler_t::replace) + '\n';
}

// NOLINTNEXTLINE(misc-no-recursion): no deeper than kMaxDepth
std::string inline_text(const Tree& tree) {
  if (tree.is_null()) return {};
  if (tree.is_string()) return tree.get<std::string>();
  if (tree.is_number_float()) return fmt::format("{}", tree.get<double>());
  if (!tree.is_structured()) return tree.dump();
  std::string text;
  for (const auto& member : tree.items()) {
    text += text.empty() ? "" : ", ";
    text += (tree.is_object() ? member.key() + ": " : "") +
            (member.value().is_null() ? "null" : inline_text(member.value()));
  }
  return tree.is_object() ? "{" + text + "}" : "[" + text + "]";
}

}  // namespace

struct Json::Value {  // NOLINT(bugprone-exception-escape): the library's destructor allocates
  Tree tree;
};

Json::Json(Value value) : value_(std::make_shared<Value>(std::move(value))) {}
Json::Json() : Json(Value{}) {}
Json::Json(bool value) : Json(Value{value}) {}
Json::Json(double value) : Json(Value{value + 0.0}) {}  // The sum turns -0 into 0.
Json::Json(std::int64_t value) : Json(Value{value}) {}
Json::Json(std::string_view value) : Json(Value{value}) {}

Json Json::object(std::initializer_list<Member> members) {
  Json object(Value{Tree::object()});
  for (const auto& [key, value] : members) object.set(key, value);
  return object;
}

Json Json::array() { return Json(Value{Tree::array()}); }

std::optional<Json> Json::parse(std::string_view text) {
  bool too_deep = false;
  const auto watch = [&](int depth, Tree::parse_event_t /*event*/, Tree& /*value*/) {
    too_deep = too_deep || depth > kMaxDepth;
    return !too_deep;
  };
  Tree tree = Tree::parse(text, watch, /*allow_exceptions=*/false);
  if (too_deep || tree.is_discarded()) return {};
  return Json(Value{std::move(tree)});
}

Json::Value& Json::own() {
  if (value_.use_count() > 1) value_ = std::make_shared<Value>(*value_);
  return *value_;
}

Json& Json::set(std::string_view key, const Json& value) {
  own().tree[std::string(key)] = value.value_->tree;
  return *this;
}

Json& Json::push(const Json& item) {
  own().tree.push_back(item.value_->tree);
  return *this;
}

Json Json::operator[](std::string_view key) const {
  const auto found = value_->tree.find(std::string(key));
  return found == value_->tree.end() ? Json() : Json(Value{*found});
}

Json Json::item(std::size_t index) const {
  return value_->tree.is_array() && index < size() ? Json(Value{value_->tree[index]}) : Json();
}

std::vector<std::string> Json::keys() const {
  std::vector<std::string> names;
  if (!value_->tree.is_object()) return names;
  for (const auto& member : value_->tree.items()) names.push_back(member.key());
  return names;
}

std::size_t Json::size() const { return value_->tree.is_structured() ? value_->tree.size() : 0; }

std::optional<bool> Json::boolean() const {
  return value_->tree.is_boolean() ? std::optional(value_->tree.get<bool>()) : std::nullopt;
}

std::optional<double> Json::number() const {
  return value_->tree.is_number() ? std::optional(value_->tree.get<double>()) : std::nullopt;
}

std::optional<std::int64_t> Json::integer() const {
  if (!value_->tree.is_number_integer()) return {};
  return value_->tree.get<std::int64_t>();
}

std::optional<std::string> Json::string() const {
  return value_->tree.is_string() ? std::optional(value_->tree.get<std::string>()) : std::nullopt;
}

std::string Json::line() const { return dump(value_->tree, -1); }
std::string Json::indented() const { return dump(value_->tree, 2); }
std::string Json::text() const { return inline_text(value_->tree); }

}  // namespace efce
