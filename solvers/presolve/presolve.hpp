// Makes a circuit as small as possible before a solver starts on it.
#pragma once

#include <span>

#include "solvers/presolve/fold.hpp"
#include "solvers/search/criteria.hpp"

namespace efce {

/// How much may be lost by taking nearly equal constants as equal.
double folding_leeway(const TerminationCriteria& criteria);

/// Removes what is unread, folds the rest if it has symmetry, and removes what is dominated and,
/// if it `may_force_zeros`, what no feasible plan advises. The optimum stays the same. `shares` is
/// by entry, and is changed as `fold`, `remove_dominated` and `remove_zeros` say. Take any shares
/// for the splits that remain, and unfold them: the whole table then has the welfare that the
/// smaller circuit gives it, and no more violation. A circuit with dense gates stays as it is.
Folded presolve(Circuit circuit, std::span<double> shares, const TerminationCriteria& criteria,
                bool may_force_zeros);

}  // namespace efce
