#include "solvers/pdhg/point.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/pdhg/magnitudes.hpp"

namespace efce::pdhg {
namespace {

/// How much of the way from its old value to the last move an unknown's scale goes at a restart.
constexpr double kAdaptation = 0.3;
/// The fraction of its magnitude that a scale keeps, so that an unknown at rest can get going
/// again.
constexpr double kReserve = 0.1;
/// The fraction of its value that a scale keeps, on each side. A large probability or price has
/// often far to go, however little it has lately moved.
constexpr BySide<double> kProportions{0.6, 0.3};

/// Fewer chunks than this take too little time to be worth a barrier.
constexpr std::size_t kChunksPerThread = 8;
constexpr std::uint32_t kSharedChunkBundles = 64;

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

/// The sum of `value(piece)` over the pieces of all ranks.
template <typename Value>
double sum_over_pieces(const LayeredCircuit& circuit, const Value& value) {
  std::vector<double> own;
  own.reserve(circuit.pieces().size());
  for (const auto piece : circuit.pieces()) own.push_back(static_cast<double>(value(piece)));
  const std::vector<double> all = circuit.of_all_pieces(own);
  return std::accumulate(all.begin(), all.end(), 0.0);
}

}  // namespace

Point::Point(const LayeredCircuit& circuit, double negligible, Start start)
    : circuit_(circuit), pieces_(circuit.pieces().size()) {
  junctions_[kPrimal].whole = CircuitSide(damped(
      circuit.forwards(circuit.threads(), [&](std::size_t piece, Ends ends, int /*threads*/) {
        pieces_[piece].whole[kPrimal] = CircuitSide(wire_magnitudes(circuit.circuit(piece), ends));
      })));
  junctions_[kDual].whole = CircuitSide(damped(
      circuit.backwards(circuit.threads(), [&](std::size_t piece, Ends ends, int /*threads*/) {
        pieces_[piece].whole[kDual] = CircuitSide(price_magnitudes(circuit.circuit(piece), ends));
      })));
  for (JunctionIterate& side : junctions_)
    side.choose_live(std::vector<double>(circuit.junction_count()));
  // A saved state has no magnitudes, so the junctions that are put aside must have them from the
  // start.
  junctions_aside_ = junctions_;
  for (const Side side : kSides) {
    if (start.anchors[side].empty()) continue;
    CircuitSide& whole = pieces_.front().whole[side];
    whole.anchors = std::move(start.anchors[side]);
    for (const auto i : indices(start.scales[side].size())) {
      if (start.scales[side][i] > 0) whole.scales[i] = start.scales[side][i];
    }
  }

  negligible /= sum_over_pieces(
      circuit, [&](std::size_t piece) { return circuit.circuit(piece).form_count(); });
  circuit.for_each_piece([&](std::size_t piece) {
    pieces_[piece].working_set.emplace(circuit.circuit(piece), negligible);
  });
}

int Point::team_size(int threads) const {
  return static_cast<int>(
      std::clamp<std::size_t>(chunks_[kPrimal].size() / kChunksPerThread, 1, threads));
}

void Point::iterate(std::int64_t count, const std::function<BySide<Step>(std::int64_t)>& steps,
                    int threads) {
  const std::size_t live_junctions = junctions_[kPrimal].live_count();
  totals_ = ExactSums(live_junctions);
  terms_.assign(team_size(threads), totals_);
  ThreadTeam::run(team_size(threads), [&](ThreadTeam& team) {
    for (std::int64_t i = 1; i <= count; ++i) {
      const BySide<Step> step = steps(i);
      for (const Side side : kSides) step_side(side, step[side], team);
    }
  });
  if (failure_) std::rethrow_exception(failure_);
}

void Point::step_side(Side side, Step step, ThreadTeam& team) {
  const Side other = opposite(side);
  const std::size_t live_junctions = junctions_[side].live_count();
  if (live_junctions > 0) add_up_junction_terms(side, team);
  if (pieces_.size() == 1) fetch_in_order(pieces_.front().live[other].shown(), team);
  team.for_each(chunks_[side].size(), [&](std::size_t item) {
    const auto [piece, chunk] = chunks_[side][item];
    pieces_[piece].live[side].step(chunk, pieces_[piece].live[other], step);
  });
  if (live_junctions == 0) return;
  junctions_[side].step(team.own_portion(live_junctions), totals_, junctions_[other], step);
  team.barrier();
}

/// The pieces' own steps read nothing of the totals, so the other members go on to them while the
/// first one waits for the ranks.
void Point::add_up_junction_terms(Side side, ThreadTeam& team) {
  const Side other = opposite(side);
  team.for_each(shared_chunks_[other].size(), [&](std::size_t item) {
    const auto [piece, bundles] = shared_chunks_[other][item];
    pieces_[piece].live[other].copy_shown(bundles, junctions_[other]);
  });
  team.for_each(shared_chunks_[side].size(), [&](std::size_t item) {
    const auto [piece, bundles] = shared_chunks_[side][item];
    BySide<Iterate>& live = pieces_[piece].live;
    live[side].add_step_terms(bundles, live[other], junctions_[side], terms_[team.member()]);
  });
  totals_.collect(terms_, team.member(), team.size());
  team.barrier();
  if (team.member() != 0 || failure_) return;
  try {
    totals_.add_up(circuit_.ranks());
  } catch (...) {
    failure_ = std::current_exception();
  }
}

template <typename Work>
Sums Point::sum_chunks(Side side, int threads, std::vector<Sums> sums, const Work& work) {
  const std::vector<Chunk>& chunks = chunks_[side];
  std::vector<Sums> by_chunk(chunks.size());
  ThreadTeam::run(team_size(threads), [&](ThreadTeam& team) {
    team.for_each(chunks.size(), [&](std::size_t item) {
      by_chunk[item] = work(pieces_[chunks[item].piece], chunks[item].chunk);
    });
  });
  sums.resize(pieces_.size());
  for (const auto item : indices(chunks.size())) sums[chunks[item].piece] += by_chunk[item];
  Sums total;
  for (const Sums& own : circuit_.of_all_pieces(sums)) total += own;
  return total;
}

BySide<double> Point::move_anchor(int threads) {
  BySide<double> moves{};
  for (const Side side : kSides) {
    Sums total = sum_chunks(side, threads, {}, [&](const Piece& piece, std::size_t chunk) {
      return piece.live[side].measure_move(chunk);
    });
    total += junctions_[side].measure_move();
    moves[side] = total.squared_move;
    if (total.squared_move == 0) continue;
    // The move and the point are rescaled to the magnitudes' norm, so that the scales neither decay
    // as moves do, nor grow with the point.
    const auto rescaling = [&](double square) {
      return square > 0 ? std::sqrt(total.squared_magnitude / square) : 0;
    };
    const Adaptation adaptation{rescaling(total.squared_move), kReserve,
                                kProportions[side] * rescaling(total.squared_value), kAdaptation};
    ThreadTeam::run(team_size(threads), [&](ThreadTeam& team) {
      team.for_each(chunks_[side].size(), [&](std::size_t item) {
        const auto [piece, chunk] = chunks_[side][item];
        pieces_[piece].live[side].move_anchors(chunk, adaptation, pieces_[piece].whole[side]);
      });
    });
    junctions_[side].move_anchors(adaptation);
  }
  return moves;
}

void Point::evaluate_dead_gates(int threads) {
  JunctionIterate& junctions = junctions_[kPrimal];
  std::vector<double>& anchors = junctions.whole.anchors;
  const std::vector<double> sums =
      circuit_.forwards(threads, [&](std::size_t piece, Ends ends, int own_threads) {
        std::vector<double>& values = pieces_[piece].whole[kPrimal].anchors;
        const std::vector<Junction>& inputs = circuit_.wiring(piece).inputs;
        const std::uint32_t first = circuit_.circuit(piece).inputs().first;
        for (const auto i : indices(inputs.size()))
          values[first + i] = junctions.is_live(inputs[i]) ? anchors[inputs[i]] : ends.given[i];
        pieces_[piece].working_set->evaluate_dead_gates(values, ends.found, own_threads);
      });
  for (const Junction junction : indices<Junction>(sums.size())) {
    if (!junctions.is_live(junction)) anchors[junction] = sums[junction];
  }
}

bool Point::restart(int threads) {
  evaluate_dead_gates(threads);
  std::atomic<bool> has_changed = false;
  const std::vector<double> readers =
      circuit_.backwards(threads, [&](std::size_t index, Ends ends, int own_threads) {
        Piece& piece = pieces_[index];
        auto& [primal, dual] = piece.whole;
        if (!piece.working_set->update(primal.anchors, dual.anchors, ends, own_threads) &&
            !piece.is_stale)
          return;
        has_changed = true;
        pack(index, own_threads);
      });
  for (JunctionIterate& side : junctions_) side.choose_live(readers);
  update_gradients_and_steps(threads);
  return circuit_.ranks().any(has_changed);
}

void Point::restart_within_working_set(int threads) {
  for (JunctionIterate& side : junctions_) side.clear_offsets();
  update_gradients_and_steps(threads);
}

void Point::put_aside(int threads) {
  has_objective_ = false;
  junctions_aside_ = junctions_;
  std::ranges::fill(junctions_[kDual].whole.anchors, 0);
  circuit_.for_each_piece([&](std::size_t index) {
    Piece& piece = pieces_[index];
    for (const Side side : kSides) {
      piece.aside[side] = piece.live[side].snapshot();
      std::ranges::fill(piece.live[side].offsets(), 0);
    }
    piece.live[kPrimal].clear_costs();
    piece.live[kDual].clear_anchors(piece.whole[kDual]);
    piece.working_set->hold();
  });
  restart_within_working_set(threads);
}

void Point::take_up(int threads) {
  has_objective_ = true;
  junctions_ = junctions_aside_;
  circuit_.for_each_piece([&](std::size_t index) {
    Piece& piece = pieces_[index];
    piece.live[kDual].clear_anchors(piece.whole[kDual]);
    for (const Side side : kSides) std::exchange(piece.aside[side], {}).write_to(piece.whole[side]);
    piece.working_set->release();
    piece.is_stale = true;
  });
  restart(threads);
}

/// Lays out the piece's working set for stepping.
void Point::pack(std::size_t index, int threads) {
  Piece& piece = pieces_[index];
  const Circuit& circuit = circuit_.circuit(index);
  const Wiring& wiring = circuit_.wiring(index);
  threads = threads_for(circuit.terms.items.size(), threads);
  piece.live = {};
  piece.is_stale = false;
  CircuitLp lp = piece.working_set->program(threads);
  LinearProgram& program = lp.program;
  SaddleMatrices matrices = slice_matrices(program, lp.inputs, lp.outputs, threads);
  program.matrix = {};
  piece.constant = program.constant;
  const auto define_variable = [&](std::uint32_t i) {
    const auto [cost, is_free] = program.variables[i];
    Iterate::Definition definition{has_objective_ ? cost : 0, is_free, lp.wires[i]};
    if (lp.inputs.contains(i))
      definition.junction = wiring.inputs[lp.wires[i] - circuit.inputs().first];
    return definition;
  };
  const auto define_price = [&](std::uint32_t i) {
    const auto [bound, is_equation] = program.rows[i];
    Iterate::Definition definition{bound, is_equation, lp.forms[i]};
    if (lp.outputs.contains(i))
      definition.junction = wiring.outputs[lp.forms[i] - circuit.outputs().first];
    return definition;
  };
  side_by_side(
      threads,
      [&] {
        piece.live[kPrimal] = Iterate(std::move(matrices.by_variable), lp.inputs.size(),
                                      /*reflects=*/true, piece.whole[kPrimal], define_variable);
      },
      [&] {
        piece.live[kDual] = Iterate(std::move(matrices.by_row), lp.outputs.size(),
                                    /*reflects=*/false, piece.whole[kDual], define_price);
      });
}

void Point::update_gradients_and_steps(int threads) {
  chunks_ = {};
  shared_chunks_ = {};
  for (const auto piece : circuit_.pieces()) {
    for (const Side side : kSides) {
      Iterate& live = pieces_[piece].live[side];
      live.copy_anchors_and_scales(junctions_[side]);
      for (const auto chunk : indices(live.chunk_count())) chunks_[side].push_back({piece, chunk});
      const std::uint32_t shared = live.shared_bundle_count();
      for (std::uint32_t first = 0; first < shared; first += kSharedChunkBundles)
        shared_chunks_[side].push_back(
            {piece, {first, std::min(first + kSharedChunkBundles, shared)}});
    }
  }
  constant_ = sum_over_pieces(circuit_, [&](std::size_t piece) { return pieces_[piece].constant; });

  for (const Side side : kSides) {
    const Side other = opposite(side);
    ExactSums terms(2 * junctions_[side].live_count());
    std::vector<Sums> shared;
    shared.reserve(pieces_.size());
    for (const Piece& piece : pieces_) {
      shared.push_back({.objective = piece.live[side].add_restart_terms(piece.live[other],
                                                                        junctions_[side], terms)});
    }
    terms.add_up(circuit_.ranks());
    sums_[side] =
        sum_chunks(side, threads, std::move(shared), [&](Piece& piece, std::size_t chunk) {
          return piece.live[side].update_gradients_and_steps(chunk, piece.live[other]);
        });
    sums_[side] += junctions_[side].update_gradients_and_steps(terms, junctions_[other]);
  }
}

ByPiece Point::anchors(Side side) const {
  ByPiece anchors;
  for (const Piece& piece : pieces_) anchors.emplace_back(piece.whole[side].anchors);
  return anchors;
}

Start Point::as_start() const {
  const auto& [primal, dual] = pieces_.front().whole;
  return {{primal.anchors, dual.anchors}, {primal.scales, dual.scales}};
}

void Point::transfer_piece(std::size_t index, Archive& archive) {
  Piece& piece = pieces_[index];
  archive(piece.whole, piece.aside, *piece.working_set);
  for (const Side side : kSides)
    archive(archive.reading() ? piece.restored[side] : piece.live[side].offsets());
}

void Point::transfer(Archive& archive) {
  archive(junctions_, junctions_aside_, has_objective_);
  if (!archive.reading()) return;
  circuit_.for_each_piece([&](std::size_t piece) { pack(piece, 1); });
  update_gradients_and_steps(1);
  for (Piece& piece : pieces_) {
    for (const Side side : kSides) piece.live[side].offsets() = std::move(piece.restored[side]);
  }
}

}  // namespace efce::pdhg
