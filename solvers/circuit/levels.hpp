// How threads share a pass over one circuit. A gate's *level* is one more than the highest among
// those that it reads, so the gates of a level can be worked on at once.
#pragma once

#include <functional>
#include <vector>

#include "solvers/circuit/circuit.hpp"

namespace efce {

/// The same circuit with its gates in the order of their levels. A circuit that is too small for
/// threads to share stays as it is.
Circuit sorted_by_level(Circuit circuit);

/// A circuit's gates in *waves*, each of which is a few ranges of gates that do not read each
/// other. Any circuit has them, but only one that is sorted by level has waves worth sharing.
class Waves {
 public:
  /// The work on a range of gates. It must not throw, and takes subnormal numbers as 0.
  using Work = std::function<void(Range<std::uint32_t> gates)>;

  explicit Waves(const Circuit& circuit) : circuit_(circuit) {}

  /// Calls `work` for all gates but the constant, each after those that it reads.
  void forwards(int threads, const Work& work) { pass(threads, work, /*is_forwards=*/true); }
  /// Does the same, with each gate after those that read it.
  void backwards(int threads, const Work& work) { pass(threads, work, /*is_forwards=*/false); }

 private:
  void pass(int threads, const Work& work, bool is_forwards);
  void find_waves();

  const Circuit& circuit_;
  /// The ranges of each wave. They are found when threads first share a pass.
  JaggedArray<Range<std::uint32_t>> waves_;
};

/// How many of these threads a pass over so many terms is worth.
int threads_for(std::size_t terms, int threads);

}  // namespace efce
