#include "solvers/spaces/scaled_extensions.hpp"

#include "base/normalise.hpp"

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

Table ScaledExtensions::expand(std::vector<double> shares) const {
  fill(shares);
  shares.resize(entries_);
  if (flow_count() > 0) shares.shrink_to_fit();
  return shares;
}

}  // namespace efce
