#include "solvers/grown/regrowth.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/grown/budget.hpp"
#include "solvers/grown/pricing.hpp"
#include "solvers/parallel/thread_team.hpp"

namespace efce::grown {
namespace {

/// Pricing climbs from this many starts, of which one in three is random. It varies the highest.
constexpr std::size_t kStarts = 60;
constexpr std::size_t kVaried = 8;
/// A round adds a pure column for each so many that there may be, and a few flips. More only slow
/// PDHG, whose prices are rough.
constexpr std::size_t kColumnsPerPureOne = 5;
constexpr std::size_t kFlips = 5;
/// A column is dropped once it has been idle for this many rounds.
constexpr std::uint32_t kPatience = 3;

/// A column that might be added. `value` is the most that the Lagrangian is in it, and the columns
/// with the highest `promise` are taken first.
struct Candidate {
  Column column;
  double value = -kInfinity;
  double promise = 0;
};

class Regrower {
 public:
  Regrower(GrownDiagram& diagram, const TableCircuit& table, const Regrowth& regrowth)
      : diagram_(diagram),
        table_(table),
        subgame_(table.subgame()),
        regrowth_(regrowth),
        lagrangian_(table.lagrangian(diagram.prices(), regrowth.has_objective)),
        weights_(diagram.weights(diagram.wires())),
        usual_free_(usual_free_player(subgame_)) {}

  double run() {
    const std::vector<Column>& columns = diagram_.columns();
    const std::vector<double> values =
        in_parallel<double>(columns.size(), [&](std::size_t i) { return value_of(columns[i]); });
    own_best_ = std::max(lagrangian_.at_blueprint, std::ranges::max(values));
    const double best_pure = add_best(price(), regrowth_.most_columns / kColumnsPerPureOne);
    const double best_flip = add_best(
        in_parallel<Candidate>(columns.size(), [&](std::size_t i) { return flip(i); }), kFlips);
    diagram_.note_idle_columns();
    const std::vector<bool> keep = make_room();
    diagram_.regrow(keep, std::move(added_), lagrangian_, regrowth_.threads);
    return std::max(best_pure, best_flip);
  }

 private:
  template <typename T, typename Make>
  [[nodiscard]] std::vector<T> in_parallel(std::size_t count, const Make& make) const {
    std::vector<T> results(count);
    for_each_on_threads(regrowth_.threads, count, [&](std::size_t i) { results[i] = make(i); });
    return results;
  }

  [[nodiscard]] double value_of(const Column& column) const {
    return lagrangian_.constant +
           best_values(table_, lagrangian_, column.free, column.fixed)[kEmptySequence];
  }

  /// A product of the current plan, drawn by its weight. The blueprint gives one in which the
  /// players never come anywhere, and so act at random.
  [[nodiscard]] ByPlayer<Continuation> draw_start(Key seed, bool at_random) const {
    double drawn = unit_interval(seed);
    for (const auto column : indices(at_random ? 0 : diagram_.columns().size())) {
      drawn -= weights_[column];
      if (drawn < 0) return diagram_.product(column, diagram_.wires());
    }
    ByPlayer<Continuation> nowhere;
    for (const SequenceTree& tree : subgame_.trees) nowhere.push_back(empty_continuation(tree));
    return nowhere;
  }

  /// Climbs from every start, and further from the highest points that those reach.
  [[nodiscard]] std::vector<Candidate> price() const {
    auto climbers = in_parallel<Climber>(kStarts, [&](std::size_t start) {
      const Key seed = extend_key(regrowth_.seed, start);
      Climber climber(table_, lagrangian_, draw_start(seed, start % 3 == 0), seed);
      climber.alternate(static_cast<Player>(start % subgame_.trees.size()));
      return climber;
    });
    std::ranges::stable_sort(climbers, std::greater{}, &Climber::value);
    climbers.erase(std::ranges::unique(climbers, {}, &Climber::value).begin(), climbers.end());
    return in_parallel<Candidate>(climbers.size(), [&](std::size_t rank) {
      Climber& climber = climbers[rank];
      for (const Player fixed : subgame_.players()) {
        if (rank < kVaried && fixed != usual_free_) climber.vary(fixed, usual_free_);
      }
      return Candidate{Column::freeing(usual_free_, climber.product()), climber.value(),
                       climber.value()};
    });
  }

  [[nodiscard]] Candidate flip(std::size_t column) const {
    if (weights_[column] == 0) return {};
    const ByPlayer<Continuation> product = diagram_.product(column, diagram_.wires());
    Candidate best;
    for (const Player player : subgame_.players()) {
      if (player == diagram_.columns()[column].free) continue;
      Column flipped = Column::freeing(player, product);
      const double value = value_of(flipped);
      if (value > best.value)
        best = {std::move(flipped), value, weights_[column] * (value - own_best_)};
    }
    return best;
  }

  /// Adds up to `count` candidates that are new and beat the diagram. Returns the highest value
  /// among the candidates and the diagram.
  double add_best(std::vector<Candidate> candidates, std::size_t count) {
    std::ranges::stable_sort(candidates, std::greater{}, &Candidate::promise);
    double best = own_best_;
    for (Candidate& candidate : candidates) {
      best = std::max(best, candidate.value);
      const auto is_same = [&](const Column& other) {
        return other.free == candidate.column.free && other.fixed == candidate.column.fixed;
      };
      if (count == 0 || !(candidate.value > own_best_) || std::ranges::any_of(added_, is_same) ||
          std::ranges::any_of(diagram_.columns(), is_same))
        continue;
      added_.push_back(std::move(candidate.column));
      --count;
    }
    return best;
  }

  /// Flags the columns that stay. New columns may take a third of the room, and the heaviest old
  /// ones get the rest. One of each is let in whatever its size.
  std::vector<bool> make_room() {
    std::int64_t room = most_terms(subgame_.layout.own_entries());
    std::size_t count = 0;
    for (const std::int64_t reserved = room / 3 * 2; count < added_.size(); ++count) {
      const std::int64_t size = diagram_.size_of(added_[count]);
      if (count > 0 && room - size < reserved) break;
      room -= size;
    }
    added_.resize(count);

    std::vector<std::size_t> heaviest(diagram_.columns().size());
    std::iota(heaviest.begin(), heaviest.end(), 0);
    std::ranges::stable_sort(heaviest, std::greater{},
                             [&](auto column) { return weights_[column]; });
    std::vector<bool> keep(heaviest.size());
    for (const std::size_t column : heaviest) {
      const std::int64_t size = diagram_.size_of(column);
      keep[column] =
          column == heaviest.front() || (diagram_.columns()[column].idle_rounds < kPatience &&
                                         size <= room && count < regrowth_.most_columns);
      if (!keep[column]) continue;
      room -= size;
      ++count;
    }
    return keep;
  }

  GrownDiagram& diagram_;
  const TableCircuit& table_;
  const Region& subgame_;
  const Regrowth& regrowth_;
  Lagrangian lagrangian_;
  std::vector<double> weights_;
  Player usual_free_;
  /// The most that the Lagrangian is in the diagram as it stands.
  double own_best_ = 0;
  std::vector<Column> added_;
};

}  // namespace

Player usual_free_player(const Region& subgame) {
  ByPlayer<double> log_combinations(subgame.trees.size());
  for (const Player player : subgame.players()) {
    const SequenceTree& tree = subgame.trees[player];
    for (const Infoset infoset : tree.infosets()) {
      if (tree[infoset].own) log_combinations[player] += std::log(tree[infoset].actions);
    }
  }
  // Of players with as many, the last is taken.
  const auto most = std::max_element(log_combinations.rbegin(), log_combinations.rend());
  return static_cast<Player>(log_combinations.rend() - most - 1);
}

double regrow(GrownDiagram& diagram, const TableCircuit& table, const Regrowth& regrowth) {
  return Regrower(diagram, table, regrowth).run();
}

}  // namespace efce::grown
