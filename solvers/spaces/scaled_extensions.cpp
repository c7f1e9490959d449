#include "solvers/spaces/scaled_extensions.hpp"

#include <algorithm>
#include <cmath>

#include "base/normalise.hpp"
#include "model/plan/consistency.hpp"

namespace efce {
namespace {

class Expander final : public ExtensionVisitor {
 public:
  explicit Expander(std::span<double> table) : table_(table) {}

  void split(std::span<const Entry> whole, ActionEntries actions) override {
    const double mass = total(whole);
    normalise_or_even(
        indices(actions.count), [&](auto action) { return table_[actions[action]]; },
        [&](auto action, double share) { table_[actions[action]] = mass * share; });
  }

  void sum(Entry whole, std::span<const Entry> summands) override {
    table_[whole] = total(summands);
  }

 private:
  [[nodiscard]] double total(std::span<const Entry> entries) const {
    double value = 0;
    for (const Entry entry : entries) value += table_[entry];
    return value;
  }

  std::span<double> table_;
};

}  // namespace

void ScaledExtensions::fill(std::span<double> shares) const {
  Expander expander(shares);
  for_each(expander);
}

Table ScaledExtensions::without_flows(std::vector<double> extended) const {
  extended.resize(entries_);
  if (flow_count() > 0) extended.shrink_to_fit();
  return extended;
}

std::optional<std::vector<double>> ScaledExtensions::recover(std::span<const double> table) const {
  const std::span<const double> entries = table.first(entries_);
  std::vector<double> extended = extend({entries.begin(), entries.end()});
  fill(extended);
  const auto is_close = [](double one, double other) {
    return std::abs(one - other) <= kConsistencyTolerance;
  };
  if (!std::equal(entries.begin(), entries.end(), extended.begin(), is_close)) return {};
  return extended;
}

}  // namespace efce
