// The conditions that each region's table must meet in a plan: consistency equations and signs.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "efce/summary.hpp"
#include "model/decomposition/region.hpp"

namespace efce {

/// How far a consistency equation may be off, and an entry below zero.
constexpr double kConsistencyTolerance = 1e-9;

struct Inconsistency {
  /// The error is infinite for an entry that is not a number.
  double error = 0;
  /// Names the equation or the entry, if the error is over `kConsistencyTolerance`.
  std::string description;
};

/// Checks all that involves the region's own entries. An entry that is out of bounds is named in
/// preference to the equations that it breaks. An informed mediator's plan need meet only the
/// forward equations.
Inconsistency worst_inconsistency(const Region& region, std::span<const double> table,
                                  MediatorKind mediator);

/// Two of the region's infosets that come in either order, so that the forward equations of both
/// give one entry, if there are any. An informed mediator then has no table.
std::optional<Connection> find_unordered_infosets(const Region& region);

/// Writes a situation as `query --pair` takes it: "3:1,0:0".
std::string situation_text(std::span<const SequenceName> situation);
std::string situation_text(const Region& region, Situation situation);

}  // namespace efce
