// Simulates the iterations of a joint run on clusters, for a game that is too large to hold here.
//
// Each subgame's times come from iterating on it alone. What the ranks exchange, and the work on
// the trunk and the junctions, come from a joint run of a shorter game with the same trunk. Its
// sums are recorded, and played back to a rank that holds only the trunk.
#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "bench/subject.hpp"
#include "pipeline/job/packing.hpp"
#include "pipeline/prepare/prepare.hpp"
#include "pipeline/ranks/placement.hpp"
#include "pipeline/refine/independent/resolve.hpp"
#include "pipeline/refine/joint/outline.hpp"
#include "solvers/pdhg/stepper.hpp"
#include "solvers/presolve/presolve.hpp"

namespace efce::bench {
namespace {

/// Those of the second half are measured.
constexpr std::size_t kIterations = 300;
/// On average, in a run of 4,000 iterations.
constexpr double kIterationsARestart = 85;
constexpr int kCoresOfRank = 16;
/// Of one message, and of one rank's link.
constexpr double kLatency = 2e-6;
constexpr double kBytesASecond = 12.5e9;

/// Some measure of an iteration, and of its share of the restarts.
struct Split {
  double steps = 0;
  double restarts = 0;

  [[nodiscard]] double total() const { return steps + restarts; }
};

/// Both are by iteration.
Split split(std::span<const double> amounts, const std::vector<bool>& restarts) {
  std::array<std::vector<double>, 2> kinds;
  for (std::size_t i = kIterations / 2; i < kIterations; ++i)
    kinds[restarts[i] ? 1 : 0].push_back(amounts[i]);
  // Only some restarts choose the working set, so theirs is a mean.
  const double restart =
      std::accumulate(kinds[1].begin(), kinds[1].end(), 0.0) / static_cast<double>(kinds[1].size());
  return {median(kinds[0]), std::max(0.0, restart - median(kinds[0])) / kIterationsARestart};
}

/// Records the sums of a run on one rank, and then gives them to other runs.
class Tape final : public Ranks {
 public:
  void add_up(std::span<Int128> numbers) override {
    if (next_) {
      std::ranges::copy(sums_.at((*next_)++), numbers.begin());
      return;
    }
    sums_.emplace_back(numbers.begin(), numbers.end());
    ++exchanges.back();
    bytes.back() += static_cast<double>(numbers.size_bytes());
  }
  void begin_iteration() {
    exchanges.push_back(0);
    bytes.push_back(0);
  }
  void rewind() { next_ = 0; }

  /// Before the first iteration, and then by iteration.
  std::vector<double> exchanges{0};
  std::vector<double> bytes{0};

 private:
  std::vector<std::vector<Int128>> sums_;
  std::optional<std::size_t> next_;
};

/// The seconds of each iteration.
std::vector<double> iterate(const LayeredCircuit& circuit, const TerminationCriteria& criteria,
                            Tape* tape = nullptr, int threads = 1) {
  pdhg::Stepper stepper(circuit, criteria.safety_tolerance, pdhg::WeightRule::kMoves, {});
  std::vector<double> seconds;
  while (seconds.size() < kIterations) {
    if (tape != nullptr) tape->begin_iteration();
    const Stopwatch watch;
    stepper.advance(1, threads);
    seconds.push_back(watch.seconds());
  }
  return seconds;
}

struct Prepared {
  explicit Prepared(const std::string& job_text)
      : job(prepare(context,
                    load_inputs(parse_job(job_text, "bench.yaml", job_reading()), Mode::kRefine))) {
  }

  Cluster alone;
  Observer silent;
  Context context{alone, silent, {}};
  std::unique_ptr<PreparedJob> job;
};

struct SharedWork {
  TerminationCriteria criteria;
  /// By iteration: whether it ends with a restart.
  std::vector<bool> restarts;
  Split exchanges;
  Split bytes;
  /// Seconds of the coordinator for the junctions and the trunk.
  Split coordinator;
};

/// The seconds of a subgame's iteration on one thread, and of its restarts on two.
struct SubgameWork {
  Split alone;
  double restarts_on_two = 0;
};

SharedWork measure_shared_work(const Prepared& prepared) {
  const JointOutline outline = outline_jointly(prepared.context, *prepared.job, /*folds=*/false);
  const JointProblem problem = joint_problem(*prepared.job, outline.survey);
  const JointFolding folding = joint_folding(*prepared.job, outline);
  std::vector<PresolvedPiece> pieces;
  pieces.push_back(presolve(JointPiece::opening(problem), folding));
  pieces.push_back(presolve(JointPiece::closing(problem), folding));
  for (const auto subgame : indices(prepared.job->cut.subgame_count())) {
    const Region region = prepared.job->subgame(subgame);
    pieces.push_back(presolve(JointPiece::body(problem, region), folding));
  }

  Tape tape;
  const auto iterate_first = [&](std::size_t count) {
    std::vector<LayeredCircuit::Piece> held;
    for (const auto i : indices(count))
      held.push_back({&pieces[i].circuit, &pieces[i].wiring, pieces[i].layer, i});
    std::vector<double> seconds =
        iterate({std::move(held), {pieces.size(), problem.junction_count(), &tape}},
                folding.criteria, &tape);
    tape.rewind();
    return seconds;
  };
  iterate_first(pieces.size());
  SharedWork work{folding.criteria};
  for (const double count : std::span(tape.exchanges).subspan(1))
    work.restarts.push_back(count > 2);
  work.exchanges = split(std::span(tape.exchanges).subspan(1), work.restarts);
  work.bytes = split(std::span(tape.bytes).subspan(1), work.restarts);
  work.coordinator = split(iterate_first(2), work.restarts);
  return work;
}

/// By subgame. One in `sample` is timed, and the others go by their size.
std::vector<SubgameWork> measure_subgames(const PreparedJob& job, const SharedWork& shared,
                                          std::size_t sample) {
  const std::vector<SubgameOutline>& subgames = job.outline.subgames;
  std::vector<SubgameWork> seconds(subgames.size());
  SubgameWork timed;
  double timed_work = 0;
  for (std::size_t subgame = 0; subgame < subgames.size(); subgame += sample) {
    const Region region = job.subgame(subgame);
    const Problem problem = problem_of(job, subgame, region);
    Table shares = problem.blueprint.table(region);
    const Circuit circuit = presolve(build_circuit(problem, problem.circuit_scale()).circuit,
                                     shares, shared.criteria, problem.may_force_zeros())
                                .circuit;
    const SubgameWork own = seconds[subgame] = {
        split(iterate(circuit, shared.criteria), shared.restarts),
        split(iterate(circuit, shared.criteria, nullptr, 2), shared.restarts).restarts};
    timed = {{timed.alone.steps + own.alone.steps, timed.alone.restarts + own.alone.restarts},
             timed.restarts_on_two + own.restarts_on_two};
    timed_work += static_cast<double>(work_of(subgames[subgame]));
  }
  for (const auto subgame : indices(seconds.size())) {
    const double piece = static_cast<double>(work_of(subgames[subgame])) / timed_work;
    if (subgame % sample != 0)
      seconds[subgame] = {{piece * timed.alone.steps, piece * timed.alone.restarts},
                          piece * timed.restarts_on_two};
  }
  return seconds;
}

/// A rank's threads share its steps evenly, and at a restart each takes whole subgames. One that
/// gets several threads gains only what two were measured to.
Split slowest_rank(const Outline& outline, std::span<const SubgameWork> seconds, int ranks) {
  std::vector<Cost> shards(outline.shards().size() + 1, {.work = 0});
  for (const SubgameOutline& subgame : outline.subgames)
    shards[subgame.shard + 1].work += work_of(subgame) + subgame.payoff_terms;
  const Placement placement = place_tasks(shards, std::vector<Capacity>(ranks, {kCoresOfRank}));
  std::vector<std::uint32_t> order(seconds.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{},
                           [&](auto subgame) { return work_of(outline.subgames[subgame]); });
  std::vector<double> steps(ranks);
  std::vector<std::array<double, kCoresOfRank>> restarts(ranks);
  std::vector<double> loads(ranks);
  const auto rank_of = [&](auto subgame) {
    return placement.ranks[outline.subgames[subgame].shard + 1];
  };
  for (const auto subgame : order) loads[rank_of(subgame)] += seconds[subgame].alone.restarts;
  Split slowest;
  for (const auto subgame : order) {
    const int rank = rank_of(subgame);
    const auto& [alone, restarts_on_two] = seconds[subgame];
    const bool is_shared = kCoresOfRank * alone.restarts >= 2 * loads[rank];
    slowest = {std::max(slowest.steps, steps[rank] += alone.steps / kCoresOfRank),
               std::max(slowest.restarts, *std::ranges::min_element(restarts[rank]) +=
                                          is_shared ? restarts_on_two : alone.restarts)};
  }
  return slowest;
}

void simulate(const std::string& game, int shots, int depth, std::size_t sample) {
  const auto job_with = [&](int own_shots) {
    return fmt::format(
        "game: {{name: battleship, {}, shots: {}}}\nblueprint: {{kind: jittered}}\nsubgames: "
        "{{depth: {}}}\n",
        game, own_shots, depth);
  };
  const SharedWork shared = measure_shared_work(Prepared(job_with(shots - 1)));
  const Prepared prepared(job_with(shots));
  const std::vector<SubgameWork> seconds = measure_subgames(*prepared.job, shared, sample);
  double alone = shared.coordinator.total();
  for (const SubgameWork& own : seconds) alone += own.alone.total();
  // The coordinator's threads share the steps of the trunk and the junctions, which come on top of
  // the slowest rank's. The trunk's restarts are counted as on one thread.
  const double trunk = shared.coordinator.restarts + shared.coordinator.steps / kCoresOfRank;
  fmt::print(
      "Simulated, at depth {}: {} subgames, of which one in {} was timed. An iteration, with its "
      "share of the restarts, takes {:.0f} ms on "
      "one core. On a cluster {:.2f} ms go to the trunk and the junctions, and there are {:.1f} "
      "exchanges, of {:.0f} kB "
      "together. Ranks have {} cores, and links of {:.0f} µs and {} GB/s.\n\n"
      "| Cores | Steps, ms | Restarts, ms | Exchanges, ms | Speed-up | Efficiency |\n| --- | --- | "
      "--- | --- | --- | --- |\n",
      depth, seconds.size(), sample, 1e3 * alone, 1e3 * trunk, shared.exchanges.total(),
      shared.bytes.total() / 1e3, kCoresOfRank, 1e6 * kLatency, kBytesASecond / 1e9);
  for (int ranks = 1; ranks * kCoresOfRank <= 4096; ranks *= 2) {
    const Split slowest = slowest_rank(prepared.job->outline, seconds, ranks);
    // A reduce-scatter, and then an all-gather.
    const double exchanges = 2 * (shared.exchanges.total() * std::log2(ranks) * kLatency +
                                  (1 - 1.0 / ranks) * shared.bytes.total() / kBytesASecond);
    const double speed_up = alone / (slowest.total() + trunk + exchanges);
    fmt::print("| {} | {:.2f} | {:.2f} | {:.2f} | {:.0f} | {:.0f}% |\n", ranks * kCoresOfRank,
               1e3 * slowest.steps, 1e3 * slowest.restarts, 1e3 * exchanges, speed_up,
               100 * speed_up / (ranks * kCoresOfRank));
  }
}

}  // namespace
}  // namespace efce::bench

int main(int argc, char** argv) {
  return efce::bench::guarded([&] {
    if (argc != 5)
      throw efce::InputError(
          "usage: joint_scaling 'width: 3, height: 3, ship_length: 2' SHOTS DEPTH SAMPLE");
    efce::bench::simulate(argv[1], std::stoi(argv[2]), std::stoi(argv[3]),
                          std::max(1, std::stoi(argv[4])));
  });
}
