// JSON values, for what efce prints, stores and is told.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace efce {

/// A thin front for nlohmann/json, whose header takes seconds to compile in each file that has it.
/// Objects keep their keys in order.
class Json {
 public:
  using Member = std::pair<std::string_view, Json>;

  /// Makes the value null.
  Json();
  Json(bool value);
  Json(double value);
  Json(std::int64_t value);
  Json(std::string_view value);
  Json(const char* value) : Json(std::string_view(value)) {}
  Json(const std::string& value) : Json(std::string_view(value)) {}
  template <std::integral T>
  Json(T value) : Json(static_cast<std::int64_t>(value)) {}
  template <typename T>
  Json(const std::optional<T>& value) : Json(value ? Json(*value) : Json()) {}

  static Json object(std::initializer_list<Member> members = {});
  static Json array();
  template <typename Items, typename Convert = std::identity>
  static Json array(const Items& items, const Convert& convert = {}) {
    Json list = array();
    for (const auto& item : items) list.push(convert(item));
    return list;
  }
  /// Returns nothing if the text is not JSON, or is nested absurdly deep.
  static std::optional<Json> parse(std::string_view text);

  Json& set(std::string_view key, const Json& value);
  Json& push(const Json& item);

  /// A member by its key, or an item by its index. The result is null where there is none.
  [[nodiscard]] Json operator[](std::string_view key) const;
  [[nodiscard]] Json item(std::size_t index) const;
  /// The keys of an object, in order.
  [[nodiscard]] std::vector<std::string> keys() const;
  /// The number of items in an array, or of members in an object.
  [[nodiscard]] std::size_t size() const;
  /// The value as one type, or nothing if it has another.
  [[nodiscard]] std::optional<bool> boolean() const;
  [[nodiscard]] std::optional<double> number() const;
  [[nodiscard]] std::optional<std::int64_t> integer() const;
  [[nodiscard]] std::optional<std::string> string() const;

  /// The value as JSON text that ends in a newline. A number that is not finite is written as null.
  [[nodiscard]] std::string line() const;
  [[nodiscard]] std::string indented() const;
  /// Writes the value for people: a string as it is, nothing for null, and the rest as a job file
  /// would have it.
  [[nodiscard]] std::string text() const;

 private:
  struct Value;
  explicit Json(Value value);
  /// Copies share their value until one is changed.
  Value& own();

  std::shared_ptr<Value> value_;
};

}  // namespace efce
