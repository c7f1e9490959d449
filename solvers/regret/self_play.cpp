#include "solvers/regret/self_play.hpp"

#include <algorithm>

#include "base/normalise.hpp"
#include "solvers/parallel/thread_team.hpp"

namespace efce::regret {
namespace {

/// Below this many terms a level, threads would spend their time waiting for each other.
constexpr std::size_t kTermsPerThread = 1500;

template <typename T>
void sweep(ThreadTeam& team, const Pass<T>& pass) {
  if (team.size() == 1) return run_kernels(pass, pass.sweep->levels.items);
  for (const auto level : indices(pass.sweep->levels.size())) {
    const auto segments = pass.sweep->levels[level];
    const auto boundary = [&](std::size_t member) {
      const std::size_t cost = pass.sweep->level_costs[level] * member / team.size();
      return std::partition_point(segments.begin(), segments.end(), [&](const Segment& segment) {
        return segment.cost_before < cost;
      });
    };
    run_kernels(pass, {boundary(team.member()), boundary(team.member() + 1)});
    team.barrier();
  }
}

template <typename T>
double total_of(const Sweep<T>& sweep, const Array<T>& cells) {
  double total = 0;
  for (const auto term : sweep.total) total += term.coefficient * cells[term.column];
  return total;
}

template <typename T>
std::vector<double> by_pin(const Sweep<T>& sweep, const Array<T>& states) {
  std::vector<double> pins(sweep.state_of.size());
  for (const auto pin : indices(pins.size())) {
    if (sweep.state_of[pin] != kNoIndex) pins[pin] = states[sweep.state_of[pin]];
  }
  return pins;
}

template <typename T>
void transfer_states(Archive& archive, const Sweep<T>& sweep, Array<T>& states) {
  states.resize(sweep.states);
  for (const std::uint32_t state : sweep.state_of) {
    if (state != kNoIndex) archive(states[state]);
  }
}

}  // namespace

template <typename T>
SelfPlay<T>::SelfPlay(const Circuit& circuit, std::span<const double> start, Mode mode)
    : circuit_(circuit, lane_count(sizeof(T))),
      mode_(mode),
      squares_(circuit_.backward.states),
      values_(circuit_.forward.cells),
      gradients_(circuit_.backward.cells) {
  const Array<T> plan(circuit_.forward.states);
  mediator_ = {plan, plan, plan};
  deviators_ = {squares_, squares_, squares_};
  values_[0] = 1;
  set_first_policies(circuit, start);
}

template <typename T>
void SelfPlay<T>::set_first_policies(const Circuit& circuit, std::span<const double> start) {
  for (const auto gate : indices(circuit.gates.size())) {
    if (circuit.gates[gate] == Gate::kMax) {
      for (const Form form : circuit.forms(gate)) {
        deviators_.policies[circuit_.backward.state_of[form]] = T{1} / circuit.forms(gate).size();
      }
    } else if (circuit.gates[gate] == Gate::kSplit) {
      normalise_or_even(
          circuit.wires(gate), [&](Wire wire) { return start[wire]; },
          [&](Wire wire, double share) {
            mediator_.policies[circuit_.forward.state_of[wire]] = static_cast<T>(share);
          });
    }
  }
}

template <typename T>
int SelfPlay<T>::team_size(int threads) const {
  const std::size_t useful =
      circuit_.forward.sources.size() / (kTermsPerThread * (circuit_.forward.levels.size() + 1));
  return static_cast<int>(std::clamp<std::size_t>(useful, 1, threads));
}

template <typename T>
void SelfPlay<T>::iterate(std::int64_t count, int threads) {
  const bool on_simplex = !maximises_welfare(mode_);
  gradients_[0] = on_simplex ? 0 : 1;
  const int members = team_size(threads);
  // The extra room keeps two members' scratch out of one cache line.
  const std::size_t room = 2 * circuit_.widest_gate * circuit_.lanes + 64;
  Array<T> scratches(members * room);
  ThreadTeam::run(members, [&](ThreadTeam& team) {
    T* scratch = scratches.data() + team.member() * room;
    for (std::int64_t step = averaged_ + 1; step <= averaged_ + count; ++step) {
      const T averaging = T{2} / static_cast<T>(step + 1);
      sweep<T>(team, {.sweep = &circuit_.forward,
                      .cells = values_.data(),
                      .learning = true,
                      .played = mediator_.policies.data(),
                      .averages = mediator_.averages.data(),
                      .averaging = averaging,
                      .policies = deviators_.policies.data(),
                      .regrets = deviators_.regrets.data(),
                      .squares = on_simplex ? nullptr : squares_.data(),
                      .scratch = scratch});
      if (on_simplex) {
        if (team.member() == 0) update_prices_on_simplex();
        team.barrier();
      }
      sweep<T>(team, {.sweep = &circuit_.backward,
                      .cells = gradients_.data(),
                      .learning = true,
                      .played = deviators_.policies.data(),
                      .averages = deviators_.averages.data(),
                      .averaging = averaging,
                      .policies = mediator_.policies.data(),
                      .regrets = mediator_.regrets.data(),
                      .scratch = scratch});
    }
  });
  averaged_ += count;
}

/// Predictive regret matching plus over all constraints at once.
template <typename T>
void SelfPlay<T>::update_prices_on_simplex() {
  const std::span values(values_.data() + circuit_.constraints.first, circuit_.constraints.size());
  T* prices = deviators_.policies.data() + circuit_.first_price;
  T* regrets = deviators_.regrets.data() + circuit_.first_price;
  double mean = 0;
  for (const auto i : indices(values.size())) mean += double{prices[i]} * values[i];
  // A baseline of at least 0 adds the choice of pricing no constraint. It also keeps the regrets of
  // the padding lanes at 0.
  const auto baseline = static_cast<T>(std::max(0.0, mean));
  double total = 0;
  for (const auto i : indices(values.size())) {
    const T advantage = values[i] - baseline;
    regrets[i] = std::max(T{0}, regrets[i] + advantage);
    prices[i] = std::max(T{0}, regrets[i] + advantage);
    total += prices[i];
  }
  if (total == 0) return;
  for (const auto i : indices(values.size())) prices[i] = static_cast<T>(prices[i] / total);
}

template <typename T>
Score SelfPlay<T>::estimate_score(const Array<T>& plan, int threads) {
  ThreadTeam::run(team_size(threads), [&](ThreadTeam& team) {
    sweep<T>(team, {.sweep = &circuit_.forward, .cells = values_.data(), .played = plan.data()});
  });
  Score score{total_of(circuit_.forward, values_)};
  for (const auto cell : circuit_.constraints) {
    score.violation += std::max(T{0}, values_[cell]);
    score.worst_violation = std::max(score.worst_violation, double{values_[cell]});
  }
  return score;
}

template <typename T>
double SelfPlay<T>::estimate_bound(const Array<T>& prices, int threads) {
  gradients_[0] = 1;
  ThreadTeam::run(team_size(threads), [&](ThreadTeam& team) {
    sweep<T>(team,
             {.sweep = &circuit_.backward, .cells = gradients_.data(), .played = prices.data()});
  });
  return total_of(circuit_.backward, gradients_);
}

template <typename T>
std::vector<double> SelfPlay<T>::by_wire(const Array<T>& plan) const {
  return by_pin(circuit_.forward, plan);
}

template <typename T>
std::vector<double> SelfPlay<T>::by_form(const Array<T>& prices) const {
  return by_pin(circuit_.backward, prices);
}

template <typename T>
void SelfPlay<T>::transfer(Archive& archive) {
  archive(averaged_);
  for (auto* plan : {&mediator_.policies, &mediator_.regrets, &mediator_.averages}) {
    transfer_plan(archive, *plan);
  }
  for (auto* prices :
       {&deviators_.policies, &deviators_.regrets, &deviators_.averages, &squares_}) {
    transfer_prices(archive, *prices);
  }
}

template <typename T>
void SelfPlay<T>::transfer_plan(Archive& archive, Array<T>& plan) const {
  transfer_states(archive, circuit_.forward, plan);
}

template <typename T>
void SelfPlay<T>::transfer_prices(Archive& archive, Array<T>& prices) const {
  transfer_states(archive, circuit_.backward, prices);
}

template class SelfPlay<float>;
template class SelfPlay<double>;

}  // namespace efce::regret
