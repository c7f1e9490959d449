#include "solvers/circuit/levels.hpp"

#include <algorithm>
#include <cassert>

#include "base/stop_point.hpp"
#include "solvers/parallel/thread_team.hpp"

namespace efce {
namespace {

/// A thread takes about this many terms at a time, and is worth starting for a few times as many.
constexpr std::size_t kRangeTerms = 4'096;
constexpr std::size_t kThreadTerms = 8 * kRangeTerms;

std::span<const Term> terms_of(const Circuit& circuit, std::size_t gate) {
  return circuit.terms.slice(circuit.first_form[gate], circuit.first_form[gate + 1]);
}

/// The gates by level, and within a level by kind. The objective has the last level to itself.
std::vector<std::uint32_t> order_by_level(const Circuit& circuit) {
  constexpr auto kKinds = static_cast<std::uint32_t>(Gate::kDense) + 1;
  std::vector<std::uint32_t> wire_levels(circuit.wire_count());
  std::vector<std::uint32_t> keys(circuit.gates.size());
  std::uint32_t highest = 0;
  for (const auto gate : Range<std::uint32_t>{1, indices(keys.size()).last}) {
    std::uint32_t below = gate + 1 == keys.size() ? highest : 0;
    for (const Term term : terms_of(circuit, gate))
      below = std::max(below, wire_levels[term.column]);
    for (const Wire wire : circuit.wires(gate)) wire_levels[wire] = below + 1;
    highest = std::max(highest, below + 1);
    keys[gate] = (below + 1) * kKinds + static_cast<std::uint32_t>(circuit.gates[gate]);
  }
  return JaggedArray<std::uint32_t>::collect(keys.back() + 1,
                                             [&](const auto& put) {
                                               for (const auto gate : indices(keys.size()))
                                                 put(keys[gate], gate);
                                             })
      .items;
}

}  // namespace

int threads_for(std::size_t terms, int threads) {
  return static_cast<int>(std::clamp<std::size_t>(terms / kThreadTerms, 1, threads));
}

Circuit sorted_by_level(Circuit circuit) {
  assert(circuit.dense_gates.empty());
  if (threads_for(circuit.terms.items.size(), 2) == 1) return circuit;
  // Each gate's first place among the entries.
  std::vector<std::uint32_t> first_entries{0};
  first_entries.reserve(circuit.gates.size() + 1);
  for (const auto gate : indices(circuit.gates.size())) {
    const bool is_split = circuit.gates[gate] == Gate::kSplit;
    first_entries.push_back(first_entries.back() + (is_split ? circuit.wires(gate).size() : 0));
  }

  Circuit sorted;
  sorted.reserve_gates(circuit.gates.size());
  sorted.terms.starts.reserve(circuit.terms.starts.size());
  sorted.terms.items.reserve(circuit.terms.items.size());
  sorted.entries.reserve(circuit.entries.size());
  std::vector<Wire> renamed(circuit.wire_count());
  for (const auto gate : order_by_level(circuit)) {
    stop_point();
    for (const Form form : circuit.forms(gate)) {
      for (const Term term : circuit.terms[form])
        sorted.terms.items.emplace_back(renamed[term.column], term.coefficient);
      sorted.terms.close();
    }
    Wire next = sorted.add_gate(circuit.gates[gate], circuit.wires(gate).size());
    for (const Wire wire : circuit.wires(gate)) renamed[wire] = std::exchange(next, Wire(next + 1));
    for (auto i = first_entries[gate]; i < first_entries[gate + 1]; ++i)
      sorted.entries.push_back(circuit.entries[i]);
  }
  assert(!broken_invariant(sorted));
  return sorted;
}

void Waves::find_waves() {
  // The wave in hand has the wires from `first` on, and its last range is still open.
  Wire first = circuit_.first_wire[1];
  Range<std::uint32_t> open{1, 1};
  std::size_t terms = 0;
  for (; open.last < circuit_.gates.size(); ++open.last) {
    const auto own = terms_of(circuit_, open.last);
    // The first range of a wave may read its own gates, so that chains need few barriers.
    const bool is_first = waves_.items.size() == waves_.starts.back() && terms < kRangeTerms;
    const bool ends_wave =
        !is_first && std::ranges::any_of(own, [&](Term term) { return term.column >= first; });
    if (ends_wave || terms >= kRangeTerms) {
      waves_.items.push_back(open);
      open.first = open.last;
      terms = 0;
    }
    if (ends_wave) {
      waves_.close();
      first = circuit_.first_wire[open.first];
    }
    terms += own.size();
  }
  waves_.items.push_back(open);
  waves_.close();
}

void Waves::pass(int threads, const Work& work, bool is_forwards) {
  threads = threads_for(circuit_.terms.items.size(), threads);
  if (threads > 1 && waves_.size() == 0) find_waves();
  ThreadTeam::run(threads, [&](ThreadTeam& team) {
    if (threads == 1) return work({1, indices(circuit_.gates.size()).last});
    for (const auto i : indices(waves_.size())) {
      const auto ranges = waves_[is_forwards ? i : waves_.size() - 1 - i];
      team.for_each(ranges.size(), [&](std::size_t range) { work(ranges[range]); });
    }
  });
}

}  // namespace efce
