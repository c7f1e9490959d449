// Restarted, reflected Halpern PDHG as a solver.

#include <algorithm>
#include <cmath>

#include "solvers/lp/formulation.hpp"
#include "solvers/lp/lp.hpp"
#include "solvers/lp/side.hpp"

namespace efce {
namespace {

using lp::Side;

struct Scaling {
  std::vector<double> variables;
  std::vector<double> rows;
};

/// Divides each row and column by the root of its norm, which `add` builds up.
template <typename Add>
void balance(LinearProgram::Matrix& matrix, Scaling& scaling, const Add& add) {
  std::vector<double> rows(scaling.rows.size());
  std::vector<double> variables(scaling.variables.size());
  for (const auto row : indices(rows.size())) {
    for (const auto entry : matrix[row]) {
      const double size =
          std::abs(entry.value) * scaling.rows[row] * scaling.variables[entry.index];
      rows[row] = add(rows[row], size);
      variables[entry.index] = add(variables[entry.index], size);
    }
  }
  for (const auto i : indices(rows.size())) {
    if (rows[i] > 0) scaling.rows[i] /= std::sqrt(rows[i]);
  }
  for (const auto i : indices(variables.size())) {
    if (variables[i] > 0) scaling.variables[i] /= std::sqrt(variables[i]);
  }
}

class PdhgSolver final : public Solver {
 public:
  explicit PdhgSolver(const Task& task) : circuit_(task.circuit) {
    auto [program, wires, forms] = lp::formulate(circuit_);
    wires_ = std::move(wires);
    forms_ = std::move(forms);
    scaling_ = {std::vector<double>(wires_.size(), 1), std::vector<double>(forms_.size(), 1)};
    for (int pass = 0; pass < 10; ++pass) {
      balance(program.by_row, scaling_, [](double a, double b) { return std::max(a, b); });
    }
    balance(program.by_row, scaling_, std::plus());
    for (const auto row : indices(forms_.size())) {
      for (auto i = program.by_row.starts[row]; i < program.by_row.starts[row + 1]; ++i) {
        auto& entry = program.by_row.items[i];
        entry.value *= scaling_.rows[row] * scaling_.variables[entry.index];
      }
    }
    const auto columns = program.by_variable();
    for (auto& entry : program.by_row.items) entry.value = -entry.value;
    variable_slots_ = lp::assign_slots(columns);
    row_slots_ = lp::assign_slots(program.by_row);
    std::vector<Side::Unknown> unknowns;
    double costs = 0;
    for (const auto i : indices(wires_.size())) {
      unknowns.push_back(
          {program.variables[i].cost * scaling_.variables[i], program.variables[i].is_free});
      costs += unknowns.back().cost * unknowns.back().cost;
    }
    primal_ = Side(columns, unknowns, variable_slots_, row_slots_);
    unknowns.clear();
    double bounds = 0;
    for (const auto i : indices(forms_.size())) {
      unknowns.push_back({program.rows[i].bound * scaling_.rows[i], program.rows[i].is_equation});
      bounds += unknowns.back().cost * unknowns.back().cost;
    }
    dual_ = Side(program.by_row, unknowns, row_slots_, variable_slots_);
    if (costs > 0 && bounds > 0) weight_ = std::sqrt(costs / bounds);
  }

  Stretch advance(std::int64_t limit, int threads, Incumbent& incumbent) override {
    const std::int64_t count = std::min<std::int64_t>(limit, 64);
    if (since_restart_ == 0) {
      iterate(1, threads);
      first_error_ = last_error_ = error(threads);
      iterate(count - 1, threads);
    } else {
      iterate(count, threads);
    }
    const double now = error(threads);
    if (now <= 0.2 * first_error_ || (now <= 0.5 * first_error_ && now > last_error_) ||
        since_restart_ >= 0.36 * iterations_) {
      const double primal = primal_.restart();
      const double dual = dual_.restart();
      if (primal > 0 && dual > 0) weight_ = std::sqrt(weight_ * std::sqrt(dual / primal));
      since_restart_ = 0;
    }
    last_error_ = now;

    std::vector<double> weights(circuit_.wire_count());
    for (const auto i : indices(wires_.size())) {
      weights[wires_[i]] = primal_.candidate()[variable_slots_[i]] * scaling_.variables[i];
    }
    const Score score = incumbent.offer_plan(weights);
    weights.assign(circuit_.form_count(), 0);
    for (const auto i : indices(forms_.size())) {
      weights[forms_[i]] = dual_.candidate()[row_slots_[i]] * scaling_.rows[i];
    }
    return {count, score, incumbent.offer_prices(weights)};
  }

  bool transfer(Archive& archive) override {
    archive(primal_, dual_, weight_, iterations_, since_restart_, first_error_, last_error_);
    return true;
  }

 private:
  static constexpr double kStep = 0.998;

  void iterate(std::int64_t count, int threads) {
#pragma omp parallel num_threads(threads)
    for (std::int64_t i = 0; i < count; ++i) {
      const double pull = 1.0 / (since_restart_ + i + 2);
      primal_.step(dual_.point(), {kStep / weight_, pull, i + 1 == count});
      dual_.step(primal_.reflection(), {kStep * weight_, pull, i + 1 == count});
    }
    since_restart_ += count;
    iterations_ += count;
  }

  [[nodiscard]] double error(int threads) const {
    return std::sqrt(std::max(0.0, weight_ * primal_.squared_step() +
                                       dual_.squared_step() / weight_ -
                                       2 * kStep * primal_.coupling(dual_, threads)));
  }

  const Circuit& circuit_;
  std::vector<Wire> wires_;
  std::vector<Form> forms_;
  std::vector<std::uint32_t> variable_slots_;
  std::vector<std::uint32_t> row_slots_;
  Scaling scaling_;
  Side primal_;
  Side dual_;
  double weight_ = 1;
  std::int64_t iterations_ = 0;
  std::int64_t since_restart_ = 0;
  double first_error_ = 0;
  double last_error_ = 0;
};

}  // namespace

std::unique_ptr<Solver> make_pdhg_solver(const Task& task) {
  return std::make_unique<PdhgSolver>(task);
}

}  // namespace efce
