#include "pipeline/refine/joint/solve.hpp"

#include <algorithm>
#include <set>

#include "pipeline/job/floors.hpp"
#include "pipeline/job/packing.hpp"
#include "pipeline/ranks/own_tasks.hpp"
#include "pipeline/refine/joint/checkpoints.hpp"
#include "pipeline/refine/record.hpp"
#include "pipeline/threads/machine.hpp"

namespace efce {
namespace {

/// A shorter solve is done again if the job ends while its tables are written.
constexpr double kSecondsWorthSaving = 20;

class ClusterRanks final : public Ranks {
 public:
  explicit ClusterRanks(const Context& context) : context_(context), cluster_(context.cluster()) {}
  void add_up(std::span<Int128> numbers) override { cluster_.add_up(numbers); }

  Bytes on_one_rank(Bytes own, const Work& work) override {
    std::vector<Bytes> all;
    for (int rank = 0; rank < cluster_.size(); ++rank) {
      Bytes bytes =
          cluster_.broadcast(rank == cluster_.rank() ? std::exchange(own, {}) : Bytes(), rank);
      if (cluster_.is_coordinator()) all.push_back(std::move(bytes));
    }
    return stoppable_on_coordinator(context_, "presolving", [&] { return work(std::move(all)); });
  }

 private:
  const Context& context_;
  Cluster& cluster_;
};

class JointCallbacks final : public SolveCallbacks {
 public:
  JointCallbacks(const Context& context, const PreparedJob& prepared, TableStore& store,
                 JointCheckpoints::Groups groups)
      : context_(context) {
    if (store.is_lasting()) checkpoints_.emplace(context, prepared, store, std::move(groups));
    context.progress(progress_);
  }

  int threads() override { return context_.threads(); }
  bool should_stop() override { return context_.should_stop(); }
  bool should_save() override { return checkpoints_ && since_saved_.seconds() >= interval_; }
  bool should_save_at_end(bool is_final) override {
    return checkpoints_ && (!is_final || since_saved_.seconds() >= kSecondsWorthSaving);
  }

  void save_pieces(const std::function<Bytes(std::size_t)>& state_of) override {
    if (checkpoints_) checkpoints_->save_pieces(state_of);
  }
  void save(const Bytes& state) override {
    if (checkpoints_) checkpoints_->save(state);
    since_saved_ = {};
  }
  std::optional<Bytes> saved() override {
    return checkpoints_ ? checkpoints_->saved() : std::nullopt;
  }
  void restore_pieces(const std::function<void(std::size_t, Bytes)>& restore) override {
    if (checkpoints_) checkpoints_->restore_pieces(restore);
  }

  void report(SolverProgress solver) override {
    solver.subgame = kInTrunk;
    progress_.solver = solver;
    context_.progress(progress_);
  }
  void report_end() { context_.progress({progress_.stage, 1, 1, 1}); }

 private:
  const Context& context_;
  std::optional<JointCheckpoints> checkpoints_;
  double interval_ = checkpoint_seconds();
  Stopwatch since_saved_;
  Progress progress_{.stage = "refining", .total = 1};
};

/// One of a rank's pieces.
struct Holding {
  Layer layer = Layer::kBody;
  /// The piece's place among those of all ranks: first the opening, then the originals, and last
  /// the closing.
  std::uint32_t number = 0;
  /// A body's subgame, and how many it stands for.
  std::uint32_t subgame = 0;
  std::size_t copies = 1;
};

class JointSolver {
 public:
  JointSolver(const Context& context, const PreparedJob& prepared, TableStore& store,
              const JointOutline& outline, const JointSharing& sharing)
      : context_(context),
        cluster_(context.cluster()),
        prepared_(prepared),
        store_(store),
        outline_(outline),
        sharing_(sharing),
        problem_(joint_problem(prepared, outline.survey)),
        folding_(joint_folding(prepared, outline)) {}

  JointSolution run() {
    const RecordKeeper keeper(prepared_, kInTrunk, 0, 0);
    list_holdings();
    pieces_.resize(holdings_.size());
    run_own_tasks(context_, "building", sharing_.builders[cluster_.rank()], pieces_.size(),
                  [&](std::size_t piece) { pieces_[piece] = build(holdings_[piece]); });
    return_free_memory();
    JointSolution solution{solve()};
    if (solution.refinement.whole.stopped) {
      cluster_.fail_together();
      throw Stopped("stopped while refining");
    }
    solution.junctions = cluster_.on_coordinator([&] {
      const auto opening = std::ranges::find(pieces_, Layer::kOpening, &PresolvedPiece::layer);
      return JointTables::expand_opening(problem_, folding_, opening->shares);
    });
    solution.shares = hand_to_writers();
    solution.record = keeper.record(solution.refinement.whole);
    return solution;
  }

 private:
  [[nodiscard]] std::size_t shard_of(std::size_t subgame) const {
    return prepared_.outline.subgames[subgame].shard;
  }

  void list_holdings() {
    std::vector<std::size_t> copies(outline_.originals.size());
    for (const auto original : outline_.originals) ++copies[original];
    for (const auto subgame : indices(copies.size())) {
      if (copies[subgame] == 0) continue;
      ++originals_;
      if (sharing_.solvers[shard_of(subgame)] == cluster_.rank())
        holdings_.push_back({Layer::kBody, originals_, subgame, copies[subgame]});
    }
    std::ranges::stable_sort(holdings_, std::greater{}, [&](const Holding& holding) {
      return work_of(prepared_.outline.subgames[holding.subgame]);
    });
    if (!cluster_.is_coordinator()) return;
    holdings_.push_back({Layer::kOpening, 0});
    holdings_.push_back({Layer::kClosing, originals_ + 1});
  }

  [[nodiscard]] PresolvedPiece build(const Holding& holding) const {
    if (holding.layer == Layer::kOpening) return presolve(JointPiece::opening(problem_), folding_);
    if (holding.layer == Layer::kClosing) return presolve(JointPiece::closing(problem_), folding_);
    const Region region = prepared_.subgame(holding.subgame);
    return presolve(JointPiece::body(problem_, region), folding_, holding.copies);
  }

  JointRefinement solve() {
    JointCheckpoints::Groups groups;
    std::vector<std::uint32_t> numbers;
    for (const auto piece : indices(holdings_.size())) {
      const Holding& holding = holdings_[piece];
      const bool is_body = holding.layer == Layer::kBody;
      groups[is_body ? static_cast<std::int64_t>(shard_of(holding.subgame)) : kInTrunk].push_back(
          piece);
      numbers.push_back(holding.number);
    }
    ClusterRanks ranks(context_);
    JointCallbacks callbacks(context_, prepared_, store_, std::move(groups));
    JointRefinement result =
        refine_jointly(pieces_, numbers,
                       {.pieces = originals_ + 2,
                        .junctions = outline_.is_folded() ? outline_.junctions.class_count
                                                          : problem_.junction_count(),
                        .ranks = &ranks,
                        .threads = context_.threads()},
                       folding_, prepared_.job().solver, problem_, callbacks);
    if (!result.whole.stopped) callbacks.report_end();
    return result;
  }

  /// An original's shares go to each rank that writes a subgame for which it stands.
  std::map<std::uint32_t, std::vector<double>> hand_to_writers() {
    std::map<std::uint32_t, std::vector<double>> shares;
    for (const auto piece : indices(pieces_.size())) {
      if (holdings_[piece].layer == Layer::kBody)
        shares[holdings_[piece].subgame] = std::move(pieces_[piece].shares);
    }
    std::map<std::uint32_t, std::set<int>> writers;
    for (const auto subgame : indices(outline_.originals.size()))
      writers[outline_.originals[subgame]].insert(sharing_.writers[shard_of(subgame)]);
    for (const auto& [original, ranks] : writers) {
      const int solver = sharing_.solvers[shard_of(original)];
      if (ranks == std::set{solver}) continue;
      Bytes bytes = cluster_.broadcast(pack(std::move(shares[original])), solver);
      shares.erase(original);
      if (ranks.contains(cluster_.rank()))
        shares[original] = unpack<std::vector<double>>(std::move(bytes));
    }
    return shares;
  }

  const Context& context_;
  Cluster& cluster_;
  const PreparedJob& prepared_;
  TableStore& store_;
  const JointOutline& outline_;
  const JointSharing& sharing_;
  JointProblem problem_;
  JointFolding folding_;
  std::uint32_t originals_ = 0;
  /// What each of this rank's pieces is, the largest first.
  std::vector<Holding> holdings_;
  std::vector<PresolvedPiece> pieces_;
};

}  // namespace

JointSolution solve_jointly(const Context& context, const PreparedJob& prepared, TableStore& store,
                            const JointOutline& outline, const JointSharing& sharing) try {
  return JointSolver(context, prepared, store, outline, sharing).run();
} catch (const Infeasible&) {
  // Every rank has the same bound.
  context.cluster().fail_together();
  refuse_floors(prepared.job());
}

}  // namespace efce
