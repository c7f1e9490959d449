// A subgame as it is whatever its moves are called. Two subgames are *alike* if their forms have
// one signature. They then differ only in the order of their infosets and actions, as mirror images
// do, and one's table is the other's once each is put in the order of its form.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "model/plan/values.hpp"

namespace efce {

/// A form is made only for a subgame with two players.
class CanonicalForm {
 public:
  /// What a form must respect besides the subgame's trees and leaves.
  struct Setting {
    const TrunkSlots& slots;
    /// Gives each trunk slot a number that is the same for those that may be matched.
    std::function<Key(std::size_t slot)> slot_colour;
    /// Such a number for each borrowed entry, or none if any may be matched.
    std::span<const Key> borrowed_colours;
    /// The blueprint's table, or none if the problem does not depend on it.
    std::span<const double> blueprint;
  };

  CanonicalForm(const Region& subgame, const Setting& setting);

  /// A hash of the trees, the leaves, the colours and the blueprint, the last of these to 13
  /// digits.
  [[nodiscard]] Key signature() const { return signature_; }
  /// The trunk slots that the subgame adds to, and its own and borrowed entries, in the form's
  /// order.
  [[nodiscard]] const std::vector<std::size_t>& slots() const { return slots_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  /// Puts a table in the form's order.
  [[nodiscard]] std::vector<double> gather(std::span<const double> table) const;
  /// Fills in the own entries of a table from one in the form's order.
  void scatter(std::span<const double> gathered, std::span<double> table) const;

 private:
  std::uint32_t own_entries_;
  Key signature_ = 0;
  std::vector<std::size_t> slots_;
  std::vector<Entry> entries_;
};

}  // namespace efce
