#include "solvers/grown/grower.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/grown/budget.hpp"
#include "solvers/grown/regrowth.hpp"
#include "solvers/pdhg/stepper.hpp"
#include "solvers/simplex/simplex.hpp"

namespace efce::grown {
namespace {

/// The simplex method takes the place of polishing on a circuit of up to this many terms. It also
/// finds the large prices towards which PDHG only creeps.
constexpr std::size_t kSimplexTerms = 30'000;
constexpr std::int64_t kMostPivots = 3'000;

/// The search ends after this many rounds in a row in which pricing met nothing that would beat the
/// incumbent by this share of the tolerance.
constexpr int kQuietRounds = 5;
constexpr double kQuietShare = 0.5;

/// Prices may never settle, although the welfare has. So after this many iterations the search also
/// ends once polishing has been fruitless this many times in a row. One that reaches a feasible
/// plan and still does not gain the tolerance counts twice.
constexpr std::int64_t kPatientIterations = 10'000;
constexpr int kFruitlessPolishings = 6;

/// Mending and polishing aim at this share of each tolerance.
constexpr double kSafelyWithin = 0.9;
/// Polishing may take this many iterations once the incumbent has converged.
constexpr double kLastPolishing = 600;
/// Mending is given up after this many iterations.
constexpr double kMostMending = 40'000;

/// How the work grows with the iterations of the rounds so far. Early rounds are short and have few
/// columns, as their prices are rough. Later ones have the time to converge.
struct Schedule {
  double iterations = 0;

  [[nodiscard]] double round_length() const { return 100 + 0.02 * iterations; }
  [[nodiscard]] double polishing_length() const { return 100 + 0.1 * iterations; }
  [[nodiscard]] double next_polishing() const { return 200 + 1.3 * iterations; }
  /// The iterations that PDHG counts as done when a round begins, which set its epochs' length.
  [[nodiscard]] std::int64_t age() const {
    return std::llround(std::min(0.3 * iterations, 5000.0));
  }
  [[nodiscard]] std::size_t most_columns() const {
    return std::min<std::int64_t>(kMostColumns, std::llround(20 + 0.6 * std::sqrt(iterations)));
  }
};

class Grower final : public Solver {
 public:
  Grower(const GrowerInput& input, const SolverInput& judged)
      : input_(input),
        judge_(judged.circuit),
        criteria_(judged.criteria),
        table_(input.problem, input.blueprint),
        diagram_(table_) {
    plant();
  }

  IterationBatch advance(std::int64_t limit, int threads, Incumbent& incumbent) override {
    std::int64_t iterations = 0;
    if (state_.rounds == 0 && state_.stepped == 0)
      state_.score = offer(diagram_.wires(), incumbent);
    if (state_.task == Task::kSimplex) {
      iterations = pivot(limit, incumbent);
    } else {
      if (!stepper_) begin_stepping();
      iterations = stepper_->advance(limit, threads);
      state_.stepped += iterations;
      if (stepper_->is_at_anchor() && state_.task == Task::kRound) check_round(incumbent);
      if (stepper_ && stepper_->is_at_anchor() && state_.task == Task::kPolishing)
        check_polishing(incumbent);
    }
    if (state_.task == Task::kPricing && !incumbent.is_final()) price(threads, incumbent);
    const bool has_failed = !std::isfinite(state_.score.violation);
    return {.iterations = iterations,
            .score = state_.score,
            .exhausted = has_failed || has_no_better_profile(),
            .ending = has_failed ? Termination::kNumericalTrouble : Termination::kNoBetterProfile,
            .flows = diagram_.flow_count()};
  }

  void finish(Incumbent& incumbent) override {
    if (stepper_) offer(stepped_wires(), incumbent);
  }

  /// The incumbent's circuit is a relaxation, so only the diagram's own can be polished on.
  bool polish(Incumbent& incumbent, const Allowance& allowance) override {
    if (incumbent.is_exact() || !std::isfinite(state_.score.violation)) return true;
    if (!stepper_) begin_stepping();
    stepper_->polish(criteria_.exact_violation(), allowance);
    offer(stepped_wires(), incumbent);
    return true;
  }

  [[nodiscard]] bool seeks_exact_plan() const override { return true; }

  bool transfer(Archive& archive) override {
    bool is_stepping = stepper_.has_value();
    archive(state_, diagram_, input_.best, is_stepping);
    if (!is_stepping) return true;
    if (archive.reading()) begin_stepping();
    stepper_->transfer_piece(0, archive);
    archive(*stepper_);
    return true;
  }

 private:
  /// A round is followed by pricing, and now and then by one of the other two tasks before that.
  enum class Task : std::uint8_t { kRound, kSimplex, kPolishing, kPricing };

  struct State {
    Task task = Task::kRound;
    bool is_mending = true;
    std::int64_t rounds = 0;
    Schedule schedule;
    /// The iterations of the task in hand.
    std::int64_t stepped = 0;
    pdhg::Pace pace;
    /// The score of the diagram's point.
    Score score;
    double next_polishing = 300;
    /// The violation at which polishing next offers its point.
    double polishing_target = 0;
    int quiet_rounds = 0;
    int fruitless_polishings = 0;
    /// The incumbent's welfare after the last polishing that was not fruitless.
    double fruitful_welfare = -kInfinity;
  };

  /// Gives the diagram its first columns and their mass. The hint has a column for each player.
  void plant() {
    const Region& subgame = table_.subgame();
    const Mixture& earlier = input_.earlier;
    const bool goes_on =
        find_flaw(subgame, earlier).empty() && std::ssize(earlier.weights) <= kMostColumns;
    std::vector<Column> columns;
    std::vector<std::pair<double, Continuation>> played;
    std::int64_t room = most_terms(subgame.layout.own_entries());
    const auto add = [&](Player free, double weight, ByPlayer<Continuation> product) {
      played.emplace_back(weight, product[free]);
      columns.push_back(Column::freeing(free, std::move(product)));
      room -= diagram_.size_of(columns.back());
    };
    for (const Player free : subgame.players())
      add(free, goes_on ? 0 : 1.0 / subgame.players().size(), input_.hint);
    for (std::size_t i = 0; goes_on && room > 0 && i < earlier.weights.size(); ++i)
      add(usual_free_player(subgame), earlier.weights[i], earlier.product(subgame, i));
    diagram_.regrow({}, std::move(columns),
                    table_.lagrangian(diagram_.prices(), /*has_objective=*/false), 1);
    for (const auto i : indices(played.size()))
      diagram_.place(i, played[i].first, played[i].second);
    least_columns_ = std::min<std::size_t>(played.size(), kMostColumns);
  }

  /// Polishing is PDHG from the same plan, with no objective and no prices.
  void begin_stepping() {
    const bool polishes = state_.task == Task::kPolishing;
    circuit_ = diagram_.circuit(/*has_objective=*/!state_.is_mending && !polishes);
    pdhg::Start start = diagram_.point;
    if (polishes) std::ranges::fill(start.anchors[pdhg::kDual], 0);
    pdhg::Pace pace = state_.pace;
    pace.iterations = state_.schedule.age() / (polishes ? 3 : 1);
    stepper_.emplace(circuit_, criteria_.safety_tolerance, pdhg::WeightRule::kResiduals,
                     std::move(start), pace);
  }

  void turn_to(Task task) {
    stepper_.reset();
    circuit_ = {};
    state_.task = task;
    state_.stepped = 0;
  }

  [[nodiscard]] std::span<const double> stepped_wires() const {
    return stepper_->point().anchors(pdhg::kPrimal).front();
  }

  void check_round(Incumbent& incumbent) {
    if (!std::isfinite(stepper_->point().sums(pdhg::kDual).objective)) {
      state_.score.violation = kInfinity;
      return;
    }
    if (static_cast<double>(state_.stepped) < state_.schedule.round_length()) return;
    state_.schedule.iterations += static_cast<double>(state_.stepped);
    ++state_.rounds;
    state_.pace = stepper_->pace();
    diagram_.point = stepper_->point().as_start();
    if (state_.is_mending) return check_mending(incumbent);
    score_and_offer(diagram_.wires(), incumbent);
    adapt_urgency(incumbent);
    if (state_.schedule.iterations < state_.next_polishing && !incumbent.converged())
      return turn_to(Task::kPricing);
    state_.next_polishing = state_.schedule.next_polishing();
    state_.polishing_target = kSafelyWithin * criteria_.safety_tolerance;
    turn_to(circuit_.terms.items.size() <= kSimplexTerms ? Task::kSimplex : Task::kPolishing);
  }

  /// Once the plan is feasible, the rounds begin again from it with the objective.
  void check_mending(Incumbent& incumbent) {
    state_.score = offer(diagram_.wires(), incumbent);
    const bool is_mended = state_.score.violation <= kSafelyWithin * criteria_.safety_tolerance &&
                           !overshoots(incumbent);
    if (!is_mended && state_.schedule.iterations < kMostMending) return turn_to(Task::kPricing);
    state_ = {.is_mending = false, .rounds = state_.rounds, .score = state_.score};
    std::ranges::fill(diagram_.point.anchors[pdhg::kDual], 0);
    turn_to(Task::kRound);
  }

  /// Whether the point's welfare is so far above the bound that its violation must have bought it.
  [[nodiscard]] bool overshoots(const Incumbent& incumbent) const {
    return state_.score.welfare >
           incumbent.upper_bound() + kSafelyWithin * criteria_.solver_tolerance;
  }

  /// Welfare above the bound shows that the prices are too low, so they are made to rise faster.
  void adapt_urgency(const Incumbent& incumbent) {
    constexpr double kFactor = 1.5;
    constexpr double kMostUrgency = 100;
    double& urgency = state_.pace.urgency;
    urgency = std::clamp(overshoots(incumbent) ? urgency * kFactor : urgency / kFactor,
                         pdhg::Pace().urgency, kMostUrgency);
  }

  /// Offers an optimum of the diagram, if it has one. Returns the pivots.
  std::int64_t pivot(std::int64_t limit, Incumbent& incumbent) {
    circuit_ = diagram_.circuit(/*has_objective=*/true);
    Vertex vertex = find_vertex(circuit_, std::min(limit, kMostPivots));
    if (vertex.is_optimal) {
      const Score stepped = state_.score;
      score_and_offer(vertex.values, incumbent);
      // A vertex's prices are extreme and mislead pricing, so PDHG keeps its own unless they are
      // so low that its violation buys more welfare than its size.
      if (stepped.welfare - state_.score.welfare > stepped.violation)
        diagram_.point.anchors = {std::move(vertex.values), std::move(vertex.prices)};
      note_fruit(incumbent, /*is_feasible=*/true);
    }
    turn_to(vertex.is_optimal ? Task::kPricing : Task::kPolishing);
    return vertex.pivots;
  }

  void check_polishing(Incumbent& incumbent) {
    const double violation = score_plan(circuit_, stepped_wires()).violation;
    // Once the incumbent has converged, all that is left to find is an exact plan.
    const double length =
        std::max(state_.schedule.polishing_length(), incumbent.converged() ? kLastPolishing : 0);
    const bool is_over = static_cast<double>(state_.stepped) >= length || stepper_->is_stuck();
    if (violation > state_.polishing_target && !is_over) return;
    const Score score = offer(stepped_wires(), incumbent);
    // Welfare above the bound is bought with what violation is left, so polishing goes on.
    state_.polishing_target = violation / 4;
    const bool wants_more = score.welfare > incumbent.upper_bound() || incumbent.converged();
    if (wants_more && !is_over && !criteria_.is_exact(score)) return;
    note_fruit(incumbent, violation <= criteria_.safety_tolerance);
    turn_to(Task::kPricing);
  }

  void note_fruit(const Incumbent& incumbent, bool is_feasible) {
    const Merit merit = incumbent.merit();
    if (merit.feasibility < 0) return;
    const bool gains = merit.welfare > state_.fruitful_welfare + criteria_.solver_tolerance;
    if (gains) state_.fruitful_welfare = merit.welfare;
    const bool counts = !gains && state_.schedule.iterations >= kPatientIterations;
    state_.fruitless_polishings = counts ? state_.fruitless_polishings + (is_feasible ? 2 : 1) : 0;
  }

  void price(int threads, const Incumbent& incumbent) {
    const double most =
        regrow(diagram_, table_,
               {.seed = extend_key(extend_key(0, input_.seed), state_.rounds),
                .most_columns = std::max(least_columns_, state_.schedule.most_columns()),
                .threads = threads,
                .has_objective = !state_.is_mending});
    const Merit merit = incumbent.merit();
    const bool is_quiet = !state_.is_mending && merit.feasibility == 0 &&
                          most - merit.welfare <= kQuietShare * criteria_.solver_tolerance;
    state_.quiet_rounds = is_quiet ? state_.quiet_rounds + 1 : 0;
    turn_to(Task::kRound);
  }

  [[nodiscard]] bool has_no_better_profile() const {
    return state_.quiet_rounds >= kQuietRounds ||
           state_.fruitless_polishings >= kFruitlessPolishings;
  }

  /// Scoring on the diagram's own circuit is cheap, and spares the incumbent most plans.
  void score_and_offer(std::span<const double> wires, Incumbent& incumbent) {
    state_.score = score_plan(circuit_, wires);
    if (criteria_.merit(state_.score, incumbent.upper_bound()) > incumbent.merit() ||
        (criteria_.is_exact(state_.score) && !incumbent.is_exact()))
      offer(wires, incumbent);
  }

  Score offer(std::span<const double> wires, Incumbent& incumbent) {
    Mixture mixture = diagram_.mixture(wires);
    const Table table = table_of(table_.subgame(), mixture, input_.blueprint);
    const std::int64_t before = incumbent.improvements();
    const Score score =
        incumbent.offer_plan(shares_by_wire(judge_, [&](Entry entry) { return table[entry]; }));
    if (incumbent.improvements() > before) input_.best = std::move(mixture);
    return score;
  }

  const GrowerInput& input_;
  const Circuit& judge_;
  TerminationCriteria criteria_;
  TableCircuit table_;
  GrownDiagram diagram_;
  /// The diagram is always allowed as many columns as it started with.
  std::size_t least_columns_ = 0;
  State state_;
  /// The circuit and PDHG's state on it, while a task is in hand.
  Circuit circuit_;
  std::optional<pdhg::Stepper> stepper_;
};

}  // namespace

std::unique_ptr<Solver> make_grower(const GrowerInput& input, const SolverInput& judged) {
  return std::make_unique<Grower>(input, judged);
}

}  // namespace efce::grown
