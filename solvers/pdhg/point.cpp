#include "solvers/pdhg/point.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/pdhg/magnitudes.hpp"

namespace efce::pdhg {
namespace {

/// How much of the way from its old value to the last move an unknown's scale goes at a restart.
constexpr double kAdaptation = 0.35;
/// The fraction of its magnitude that a scale keeps, so that an unknown at rest can get going
/// again.
constexpr double kReserve = 0.1;

/// Fewer chunks than this take too little time to be worth a barrier.
constexpr std::size_t kChunksPerThread = 8;

constexpr BySide<Side> kSides{kPrimal, kDual};
constexpr Side opposite(Side side) { return side == kPrimal ? kDual : kPrimal; }

/// Prefetches the other threads' output by reading it in order. Between cores that share no cache,
/// that is far quicker than the scattered reads of a step.
void fetch_in_order(const std::vector<float>& values, const ThreadTeam& team) {
  constexpr std::size_t kSmallTeam = 4;
  constexpr std::size_t kLine = 64 / sizeof(float);
  if (team.size() == 1 || team.size() > kSmallTeam) return;
  const volatile float* const first = values.data();
  for (std::size_t i = 0; i < values.size(); i += kLine) static_cast<void>(first[i]);
}

/// The sum of `value(part)` over the parts of all ranks.
template <typename Value>
double sum_over_parts(const LayeredCircuit& circuit, const Value& value) {
  std::vector<double> own;
  own.reserve(circuit.parts().size());
  for (const auto part : circuit.parts()) own.push_back(static_cast<double>(value(part)));
  const std::vector<double> all = circuit.of_all_parts(own);
  return std::accumulate(all.begin(), all.end(), 0.0);
}

}  // namespace

Point::Point(const LayeredCircuit& circuit, double negligible, std::vector<double> start)
    : circuit_(circuit), parts_(circuit.parts().size()) {
  junctions_[kPrimal].whole = CircuitSide(damped(circuit.forwards([&](std::size_t part, Ends ends) {
    parts_[part].whole[kPrimal] = CircuitSide(wire_magnitudes(circuit.circuit(part), ends));
  })));
  junctions_[kDual].whole = CircuitSide(damped(circuit.backwards([&](std::size_t part, Ends ends) {
    parts_[part].whole[kDual] = CircuitSide(price_magnitudes(circuit.circuit(part), ends));
  })));
  for (JunctionIterate& side : junctions_)
    side.choose_live(std::vector<double>(circuit.junction_count()));
  if (!start.empty()) parts_.front().whole[kPrimal].anchors = std::move(start);

  negligible /=
      sum_over_parts(circuit, [&](std::size_t part) { return circuit.circuit(part).form_count(); });
  circuit.for_each_part([&](std::size_t part) {
    parts_[part].working_set.emplace(circuit.circuit(part), negligible);
  });
}

int Point::team_size(int threads) const {
  return static_cast<int>(
      std::clamp<std::size_t>(chunks_[kPrimal].size() / kChunksPerThread, 1, threads));
}

void Point::iterate(std::int64_t count, const std::function<BySide<Step>(std::int64_t)>& steps,
                    int threads) {
  const std::size_t live_junctions = junctions_[kPrimal].live_count();
  terms_.assign(team_size(threads), ExactSums(live_junctions));
  ThreadTeam::run(team_size(threads), [&](ThreadTeam& team) {
    for (std::int64_t i = 1; i <= count; ++i) {
      const BySide<Step> step = steps(i);
      for (const Side side : kSides) {
        if (live_junctions > 0) step_junctions(side, step[side], team);
        if (parts_.size() == 1) fetch_in_order(parts_.front().live[opposite(side)].shown(), team);
        team.for_each(chunks_[side].size(), [&](std::size_t item) {
          const auto [part, chunk] = chunks_[side][item];
          parts_[part].live[side].step(chunk, parts_[part].live[opposite(side)], step[side]);
        });
      }
    }
  });
  if (failure_) std::rethrow_exception(failure_);
}

/// The parts' own steps read nothing that this writes, so the other members go on to them while
/// the first one waits for the ranks.
void Point::step_junctions(Side side, Step step, ThreadTeam& team) {
  const Side other = opposite(side);
  team.for_each(parts_.size(), [&](std::size_t part) {
    BySide<Iterate>& live = parts_[part].live;
    live[other].copy_shown(junctions_[other]);
    live[side].add_step_terms(live[other], junctions_[side], terms_[team.member()]);
  });
  ExactSums& terms = terms_.front();
  for (ExactSums& own : std::span(terms_).subspan(1)) terms.take(own, team.member(), team.size());
  team.barrier();
  if (team.member() != 0 || failure_) return;
  try {
    terms.add_up(circuit_.ranks());
  } catch (...) {
    failure_ = std::current_exception();
  }
  junctions_[side].step(terms, junctions_[other], step);
  terms.clear();
}

template <typename Work>
Sums Point::sum_chunks(Side side, int threads, std::vector<Sums> sums, const Work& work) {
  const std::vector<Chunk>& chunks = chunks_[side];
  std::vector<Sums> by_chunk(chunks.size());
  ThreadTeam::run(team_size(threads), [&](ThreadTeam& team) {
    team.for_each(chunks.size(), [&](std::size_t item) {
      by_chunk[item] = work(parts_[chunks[item].part], chunks[item].chunk);
    });
  });
  sums.resize(parts_.size());
  for (const auto item : indices(chunks.size())) sums[chunks[item].part] += by_chunk[item];
  Sums total;
  for (const Sums& own : circuit_.of_all_parts(sums)) total += own;
  return total;
}

BySide<double> Point::move_anchor(int threads) {
  BySide<double> moves{};
  for (const Side side : kSides) {
    Sums total = sum_chunks(side, threads, {}, [&](const Part& part, std::size_t chunk) {
      return part.live[side].measure_move(chunk);
    });
    total += junctions_[side].measure_move();
    moves[side] = total.squared_move;
    if (total.squared_move == 0) continue;
    // The move is rescaled to the magnitudes' norm, so that the scales do not decay as moves do.
    const Adaptation adaptation{std::sqrt(total.squared_magnitude / total.squared_move), kReserve,
                                kAdaptation};
    ThreadTeam::run(team_size(threads), [&](ThreadTeam& team) {
      team.for_each(chunks_[side].size(), [&](std::size_t item) {
        const auto [part, chunk] = chunks_[side][item];
        parts_[part].live[side].move_anchors(chunk, adaptation, parts_[part].whole[side]);
      });
    });
    junctions_[side].move_anchors(adaptation);
  }
  return moves;
}

void Point::evaluate_dead_gates() {
  JunctionIterate& junctions = junctions_[kPrimal];
  std::vector<double>& anchors = junctions.whole.anchors;
  const std::vector<double> sums = circuit_.forwards([&](std::size_t part, Ends ends) {
    std::vector<double>& values = parts_[part].whole[kPrimal].anchors;
    const std::vector<Junction>& inputs = circuit_.wiring(part).inputs;
    const std::uint32_t first = circuit_.circuit(part).inputs().first;
    for (const auto i : indices(inputs.size()))
      values[first + i] = junctions.is_live(inputs[i]) ? anchors[inputs[i]] : ends.given[i];
    parts_[part].working_set->evaluate_dead_gates(values, ends.found);
  });
  for (const Junction junction : indices<Junction>(sums.size())) {
    if (!junctions.is_live(junction)) anchors[junction] = sums[junction];
  }
}

bool Point::restart(int threads) {
  evaluate_dead_gates();
  std::atomic<bool> has_changed = false;
  const std::vector<double> readers = circuit_.backwards([&](std::size_t index, Ends ends) {
    Part& part = parts_[index];
    if (!part.working_set->update(part.whole[kPrimal].anchors, part.whole[kDual].anchors, ends))
      return;
    has_changed = true;
    pack(index);
  });
  for (JunctionIterate& side : junctions_) side.choose_live(readers);
  update_gradients_and_steps(threads);
  return circuit_.ranks().any(has_changed);
}

/// Lays out the part's working set for stepping.
void Point::pack(std::size_t index) {
  Part& part = parts_[index];
  const Circuit& circuit = circuit_.circuit(index);
  const Wiring& wiring = circuit_.wiring(index);
  part.live = {};
  CircuitLp lp = part.working_set->program();
  LinearProgram& program = lp.program;
  SaddleMatrices matrices = slice_matrices(program, lp.inputs, lp.outputs);
  program.matrix = {};
  part.constant = program.constant;
  part.live[kPrimal] = Iterate(std::move(matrices.by_variable), lp.inputs.size(), /*reflects=*/true,
                               part.whole[kPrimal], [&](std::uint32_t i) {
                                 const auto [cost, is_free] = program.variables[i];
                                 Iterate::Definition definition{cost, is_free, lp.wires[i]};
                                 if (lp.inputs.contains(i))
                                   definition.junction =
                                       wiring.inputs[lp.wires[i] - circuit.inputs().first];
                                 return definition;
                               });
  part.live[kDual] = Iterate(std::move(matrices.by_row), lp.outputs.size(), /*reflects=*/false,
                             part.whole[kDual], [&](std::uint32_t i) {
                               const auto [bound, is_equation] = program.rows[i];
                               Iterate::Definition definition{bound, is_equation, lp.forms[i]};
                               if (lp.outputs.contains(i))
                                 definition.junction =
                                     wiring.outputs[lp.forms[i] - circuit.outputs().first];
                               return definition;
                             });
}

void Point::update_gradients_and_steps(int threads) {
  chunks_ = {};
  for (const auto part : circuit_.parts()) {
    for (const Side side : kSides) {
      Iterate& live = parts_[part].live[side];
      live.copy_anchors_and_scales(junctions_[side]);
      for (const auto chunk : indices(live.chunk_count())) chunks_[side].push_back({part, chunk});
    }
  }
  constant_ = sum_over_parts(circuit_, [&](std::size_t part) { return parts_[part].constant; });

  for (const Side side : kSides) {
    const Side other = opposite(side);
    ExactSums terms(2 * junctions_[side].live_count());
    std::vector<Sums> shared;
    shared.reserve(parts_.size());
    for (const Part& part : parts_) {
      shared.push_back({.objective = part.live[side].add_restart_terms(part.live[other],
                                                                       junctions_[side], terms)});
    }
    terms.add_up(circuit_.ranks());
    sums_[side] = sum_chunks(side, threads, std::move(shared), [&](Part& part, std::size_t chunk) {
      return part.live[side].update_gradients_and_steps(chunk, part.live[other]);
    });
    sums_[side] += junctions_[side].update_gradients_and_steps(terms, junctions_[other]);
  }
}

ByPart Point::anchors(Side side) const {
  ByPart anchors;
  for (const Part& part : parts_) anchors.emplace_back(part.whole[side].anchors);
  return anchors;
}

void Point::transfer_part(std::size_t index, Archive& archive) {
  Part& part = parts_[index];
  archive(part.whole, *part.working_set);
  for (const Side side : kSides)
    archive(archive.reading() ? part.restored[side] : part.live[side].offsets());
}

void Point::transfer(Archive& archive) {
  archive(junctions_);
  if (!archive.reading()) return;
  circuit_.for_each_part([&](std::size_t part) { pack(part); });
  update_gradients_and_steps(1);
  for (Part& part : parts_) {
    for (const Side side : kSides) part.live[side].offsets() = std::move(part.restored[side]);
  }
}

}  // namespace efce::pdhg
