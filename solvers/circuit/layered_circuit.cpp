#include "solvers/circuit/layered_circuit.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>

#include "solvers/circuit/levels.hpp"
#include "solvers/parallel/thread_team.hpp"

namespace efce {
namespace {

constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

/// One sum that is out of range spoils all of them.
bool is_in_range(std::span<const double> junctions) {
  return junctions.empty() || !std::isnan(junctions.front());
}

}  // namespace

LayeredCircuit::LayeredCircuit(const Circuit& whole) : whole_(&whole) {
  static const Wiring no_wiring;
  static Ranks alone;
  pieces_.push_back({&whole, &no_wiring});
  sharing_.ranks = &alone;
}

void LayeredCircuit::for_each_piece(const std::function<void(std::size_t)>& work) const {
  for_each_on_threads(sharing_.threads, pieces_.size(), work);
}

std::vector<double> LayeredCircuit::forwards(int threads, const Pass& pass) const {
  return sweep({Layer::kOpening, Layer::kBody, Layer::kClosing}, &Wiring::inputs, &Wiring::outputs,
               threads, pass);
}

std::vector<double> LayeredCircuit::backwards(int threads, const Pass& pass) const {
  return sweep({Layer::kClosing, Layer::kBody, Layer::kOpening}, &Wiring::outputs, &Wiring::inputs,
               threads, pass);
}

void LayeredCircuit::share_layer(Layer layer, int threads,
                                 const std::function<void(std::size_t, int)>& work) const {
  const auto size_of = [&](std::size_t piece) { return circuit(piece).terms.items.size(); };
  std::vector<std::uint32_t> own;
  std::size_t terms = 0;
  for (const auto piece : pieces()) {
    if (pieces_[piece].layer != layer) continue;
    own.push_back(piece);
    terms += size_of(piece);
  }
  const auto threads_of = [&](std::size_t piece) {
    const auto share = static_cast<int>(threads * size_of(piece) / std::max<std::size_t>(terms, 1));
    return threads_for(size_of(piece), std::max(share, 1));
  };
  int leaders = threads;
  for (const auto piece : own) leaders -= threads_of(piece) - 1;
  for_each_on_threads(leaders, own.size(),
                      [&](std::size_t i) { work(own[i], threads_of(own[i])); });
}

std::vector<double> LayeredCircuit::sweep(std::initializer_list<Layer> order, Side given,
                                          Side found, int threads, const Pass& pass) const {
  std::vector<double> values(junction_count());
  ExactSums sums(junction_count());
  std::mutex mutex;
  for (const Layer layer : order) {
    share_layer(layer, threads, [&](std::size_t piece, int own_threads) {
      std::vector<double> in;
      in.reserve((wiring(piece).*given).size());
      for (const Junction junction : wiring(piece).*given) in.push_back(values[junction]);
      const std::vector<Junction>& targets = wiring(piece).*found;
      std::vector<double> out(targets.size());
      pass(piece, {in, out}, own_threads);
      const std::scoped_lock lock(mutex);
      for (const auto i : indices(out.size())) sums.add(targets[i], out[i]);
    });
    // The last layer has no ends on that side.
    if (layer == *std::prev(order.end())) break;
    sums.add_up(ranks());
    for (const auto junction : indices(values.size())) values[junction] += sums[junction];
    sums.clear();
  }
  return values;
}

Score score_plan(const LayeredCircuit& circuit, const ByPiece& shares,
                 std::span<std::vector<double>> broken) {
  std::vector<Score> scores(shares.size());
  const std::vector<double> junctions =
      circuit.forwards(circuit.threads(), [&](std::size_t piece, Ends ends, int /*threads*/) {
        if (!broken.empty()) broken[piece].assign(circuit.circuit(piece).form_count(), 0);
        scores[piece] = score_plan(circuit.circuit(piece), shares[piece], ends,
                                   broken.empty() ? std::span<double>() : broken[piece]);
      });
  Score total{.welfare = is_in_range(junctions) ? 0 : kNotANumber};
  for (const Score& score : circuit.of_all_pieces(scores)) {
    total.welfare += score.welfare;
    total.violation += score.violation;
    total.worst_violation = std::max(total.worst_violation, score.worst_violation);
  }
  return total;
}

double bound_objective(const LayeredCircuit& circuit, const ByPiece& prices) {
  std::vector<double> bounds(prices.size());
  const std::vector<double> junctions =
      circuit.backwards(circuit.threads(), [&](std::size_t piece, Ends ends, int /*threads*/) {
        bounds[piece] = bound_objective(circuit.circuit(piece), prices[piece], ends);
      });
  double total = is_in_range(junctions) ? 0 : kNotANumber;
  for (const double bound : circuit.of_all_pieces(bounds)) total += bound;
  return total;
}

}  // namespace efce
