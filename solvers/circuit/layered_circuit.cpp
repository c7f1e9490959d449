#include "solvers/circuit/layered_circuit.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>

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
  parts_.push_back({&whole, &no_wiring});
  sharing_.ranks = &alone;
}

void LayeredCircuit::for_each_part(const std::function<void(std::size_t)>& work) const {
  for_each_on_threads(sharing_.threads, parts_.size(), work);
}

std::vector<double> LayeredCircuit::forwards(const Pass& pass) const {
  return sweep({Layer::kHead, Layer::kBody, Layer::kTail}, &Wiring::inputs, &Wiring::outputs, pass);
}

std::vector<double> LayeredCircuit::backwards(const Pass& pass) const {
  return sweep({Layer::kTail, Layer::kBody, Layer::kHead}, &Wiring::outputs, &Wiring::inputs, pass);
}

std::vector<double> LayeredCircuit::sweep(std::initializer_list<Layer> order, Side given,
                                          Side found, const Pass& pass) const {
  std::vector<double> values(junction_count());
  ExactSums sums(junction_count());
  std::mutex mutex;
  for (const Layer layer : order) {
    for_each_part([&](std::size_t part) {
      if (parts_[part].layer != layer) return;
      std::vector<double> in;
      in.reserve((wiring(part).*given).size());
      for (const Junction junction : wiring(part).*given) in.push_back(values[junction]);
      const std::vector<Junction>& targets = wiring(part).*found;
      std::vector<double> out(targets.size());
      pass(part, {in, out});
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

Score score_plan(const LayeredCircuit& circuit, const ByPart& shares) {
  std::vector<Score> scores(shares.size());
  const std::vector<double> junctions = circuit.forwards([&](std::size_t part, Ends ends) {
    scores[part] = score_plan(circuit.circuit(part), shares[part], ends);
  });
  Score total{.welfare = is_in_range(junctions) ? 0 : kNotANumber};
  for (const Score& score : circuit.of_all_parts(scores)) {
    total.welfare += score.welfare;
    total.violation += score.violation;
    total.worst_violation = std::max(total.worst_violation, score.worst_violation);
  }
  return total;
}

double bound_objective(const LayeredCircuit& circuit, const ByPart& prices) {
  std::vector<double> bounds(prices.size());
  const std::vector<double> junctions = circuit.backwards([&](std::size_t part, Ends ends) {
    bounds[part] = bound_objective(circuit.circuit(part), prices[part], ends);
  });
  double total = is_in_range(junctions) ? 0 : kNotANumber;
  for (const double bound : circuit.of_all_parts(bounds)) total += bound;
  return total;
}

}  // namespace efce
