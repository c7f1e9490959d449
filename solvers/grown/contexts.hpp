// A product's entry is one player's number for their sequence, times the others' numbers for
// theirs. Those other sequences are the entry's *context* for that player. With two players, a
// context is just a sequence of the opponent.
#pragma once

#include "model/plan/mixture.hpp"

namespace efce::grown {

/// The contexts of a subgame's own entries for one player, in ascending order. All borrowed
/// sequences are the empty one here.
class Contexts {
 public:
  /// `situations` has each own entry's, end to end.
  Contexts(const Region& subgame, Player player, std::span<const Sequence> situations);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::uint32_t of(Entry entry) const { return of_entries_[entry]; }

  /// For each context, the product of the other players' numbers. The player's own continuation is
  /// not read.
  [[nodiscard]] std::vector<double> weights(const ByPlayer<Continuation>& product) const;

 private:
  std::size_t size_ = 0;
  std::vector<std::uint32_t> of_entries_;
  /// For each of the other players, their sequence in each context.
  ByPlayer<std::vector<Sequence>> sequences_;
};

}  // namespace efce::grown
