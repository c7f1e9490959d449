// Simulates the iterations of a joint run on clusters, for a game that is too large to hold here.
//
// Each subgame's time comes from iterating on it alone. What the ranks exchange, and the work on the
// trunk and the junctions, come from a joint run of a shorter game with the same trunk. Its sums are
// recorded, and played back to a rank that holds only the trunk, which is timed.
#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "bench/subject.hpp"
#include "pipeline/joint/outline.hpp"
#include "pipeline/parallel/placement.hpp"
#include "pipeline/run/packing.hpp"
#include "pipeline/stages/prepare.hpp"
#include "pipeline/stages/resolve.hpp"
#include "solvers/registry.hpp"

namespace efce::bench {
namespace {

constexpr std::int64_t kIterations = 300;
constexpr int kCoresOfRank = 16;
/// Of one message, and of one rank's link.
constexpr double kLatency = 2e-6;
constexpr double kBytesASecond = 12.5e9;

/// Records the sums of a run on one rank, and then gives them to another run.
class Tape final : public Ranks {
 public:
  void add_up(std::span<Int128> numbers) override {
    if (next_) {
      std::ranges::copy(sums_.at((*next_)++), numbers.begin());
    } else {
      sums_.emplace_back(numbers.begin(), numbers.end());
    }
  }
  void rewind() { next_ = 0; }

  [[nodiscard]] double count() const { return static_cast<double>(sums_.size()); }
  [[nodiscard]] double bytes() const {
    double bytes = 0;
    for (const auto& sums : sums_) bytes += static_cast<double>(sizeof(Int128) * sums.size());
    return bytes;
  }

 private:
  std::vector<std::vector<Int128>> sums_;
  std::optional<std::size_t> next_;
};

struct Prepared {
  explicit Prepared(const std::string& job_text)
      : prepared(prepare(context, load_inputs(parse_job(job_text, "bench.yaml", job_reading()),
                                              Mode::kRefine))) {}

  Cluster alone;
  Observer silent;
  Context context{alone, silent, {}};
  std::unique_ptr<PreparedJob> prepared;
};

/// All are for one iteration, with its share of the restarts.
struct SharedWork {
  double exchanges = 0;
  double bytes = 0;
  double trunk_seconds = 0;
};

SharedWork measure_shared_work(const std::string& job_text) {
  const Prepared subject(job_text);
  const PreparedJob& prepared = *subject.prepared;
  const JointOutline outline = outline_jointly(subject.context, prepared, /*folds=*/false);
  const JointProblem problem = joint_problem(prepared, outline.survey);
  const JointFolding folding = joint_folding(prepared, outline);
  std::vector<PresolvedPart> parts;
  parts.push_back(presolve(JointPart::head(problem), folding));
  parts.push_back(presolve(JointPart::tail(problem), folding));
  for (const auto subgame : indices(prepared.cut.subgame_count())) {
    const Region region = prepared.subgame(subgame);
    parts.push_back(presolve(JointPart::body(problem, region), folding));
  }

  Tape tape;
  const auto time_first = [&](std::size_t count) {
    std::vector<LayeredCircuit::Part> held;
    for (const auto i : indices(count))
      held.push_back({&parts[i].circuit, &parts[i].wiring, parts[i].layer, i});
    const LayeredCircuit circuit(std::move(held), {parts.size(), problem.junction_count(), &tape});
    const Stopwatch watch;
    Incumbent incumbent(circuit, folding.criteria);
    const auto solver = solver_type("pdhg").make_for_layers(circuit, folding.criteria);
    for (std::int64_t left = kIterations; left > 0;) left -= solver->advance(left, 1, incumbent).iterations;
    return watch.seconds();
  };
  time_first(parts.size());
  tape.rewind();
  return {tape.count() / kIterations, tape.bytes() / kIterations, time_first(2) / kIterations};
}

/// Times the iterations after the first batch, which follows building and presolve.
class IterationTimer final : public SolveCallbacks {
 public:
  void report(SolverProgress progress) override {
    if (first_ == 0) {
      first_ = progress.iterations;
      watch_ = {};
    } else {
      seconds_ = watch_.seconds() / static_cast<double>(progress.iterations - first_);
    }
  }
  [[nodiscard]] double seconds() const { return seconds_; }

 private:
  std::int64_t first_ = 0;
  Stopwatch watch_;
  double seconds_ = 0;
};

/// By subgame: the seconds of an iteration. One in `sample` is timed, and the others go by their size.
std::vector<double> measure_subgames(const PreparedJob& prepared, std::size_t sample) {
  const std::vector<SubgameOutline>& subgames = prepared.outline.subgames;
  std::vector<double> seconds(subgames.size());
  double timed_work = 0;
  for (std::size_t subgame = 0; subgame < subgames.size(); subgame += sample) {
    IterationTimer timer;
    resolve(prepared, subgame, prepared.subgame(subgame), timer);
    seconds[subgame] = timer.seconds();
    if (timer.seconds() > 0) timed_work += static_cast<double>(work_of(subgames[subgame]));
  }
  const double rate = std::accumulate(seconds.begin(), seconds.end(), 0.0) / timed_work;
  for (const auto subgame : indices(seconds.size())) {
    if (seconds[subgame] == 0) seconds[subgame] = rate * static_cast<double>(work_of(subgames[subgame]));
  }
  return seconds;
}

/// Of the slowest rank, whose threads take whole subgames.
double slowest_rank(const Outline& outline, std::span<const double> seconds, int ranks) {
  std::vector<Cost> shards(outline.shards().size() + 1, {.work = 0});
  for (const SubgameOutline& subgame : outline.subgames)
    shards[subgame.shard + 1].work += work_of(subgame) + subgame.payoff_terms;
  const Placement placement = place_tasks(shards, std::vector<Capacity>(ranks, {kCoresOfRank}));
  std::vector<std::uint32_t> order(seconds.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](auto subgame) { return work_of(outline.subgames[subgame]); });
  std::vector<std::array<double, kCoresOfRank>> threads(ranks);
  double slowest = 0;
  for (const auto subgame : order) {
    auto& own = threads[placement.ranks[outline.subgames[subgame].shard + 1]];
    slowest = std::max(slowest, *std::ranges::min_element(own) += seconds[subgame]);
  }
  return slowest;
}

void simulate(const std::string& game, int shots, int depth, std::size_t sample) {
  const auto job_with = [&](int own_shots) {
    return fmt::format(
        "game: {{name: battleship, {}, shots: {}}}\nblueprint: {{kind: jittered}}\n"
        "subgames: {{depth: {}}}\nsolver: {{method: pdhg, tolerance: 1e-12, max_iterations: {}}}\n",
        game, own_shots, depth, kIterations);
  };
  const SharedWork shared = measure_shared_work(job_with(shots - 1));
  const Prepared subject(job_with(shots));
  const std::vector<double> seconds = measure_subgames(*subject.prepared, sample);
  const double alone = std::accumulate(seconds.begin(), seconds.end(), shared.trunk_seconds);
  fmt::print(
      "Simulated, at depth {}: {} subgames, of which one in {} was timed. An iteration takes {:.0f} ms on "
      "one core, of which the trunk and the junctions take {:.2f} ms. It has {:.1f} exchanges, of {:.0f} kB "
      "together. Ranks have {} cores, and links of {:.0f} µs and {} GB/s.\n\n"
      "| Cores | Subgames, ms | Exchanges, ms | Speed-up | Efficiency |\n| --- | --- | --- | --- | --- |\n",
      depth, seconds.size(), sample, 1e3 * alone, 1e3 * shared.trunk_seconds, shared.exchanges,
      shared.bytes / 1e3, kCoresOfRank, 1e6 * kLatency, kBytesASecond / 1e9);
  for (int ranks = 1; ranks * kCoresOfRank <= 4096; ranks *= 2) {
    const double subgames = slowest_rank(subject.prepared->outline, seconds, ranks);
    // A reduce-scatter, and then an all-gather.
    const double exchanges = 2 * (shared.exchanges * std::log2(ranks) * kLatency +
                                  (1 - 1.0 / ranks) * shared.bytes / kBytesASecond);
    const double speed_up = alone / (subgames + shared.trunk_seconds + exchanges);
    fmt::print("| {} | {:.2f} | {:.2f} | {:.0f} | {:.0f}% |\n", ranks * kCoresOfRank, 1e3 * subgames,
               1e3 * exchanges, speed_up, 100 * speed_up / (ranks * kCoresOfRank));
  }
}

}  // namespace
}  // namespace efce::bench

int main(int argc, char** argv) {
  return efce::bench::guarded([&] {
    if (argc != 5)
      throw efce::InputError("usage: joint_scaling 'width: 3, height: 3, ship_length: 2' SHOTS DEPTH SAMPLE");
    efce::bench::simulate(argv[1], std::stoi(argv[2]), std::stoi(argv[3]), std::max(1, std::stoi(argv[4])));
  });
}
