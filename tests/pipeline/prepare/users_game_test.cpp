// A game in C++ with each fault that its author could make, in `check_game` and in a run.
#include <cmath>
#include <mutex>

#include <boost/test/unit_test.hpp>

#include "efce/efce.hpp"
#include "pipeline/run.hpp"
#include "tests/support/temp_folder.hpp"
#include "tests/support/workbench.hpp"

namespace efce::test {
namespace {

enum class Fault {
  kNone,
  kTrunkPayoffEdited,
  kPayoffsSwapped,
  kSecretMadePublic,
  kThirdPlayer,
  kNoProbabilities,
  kNegativeProbability,
  kNegativeActions,
  kNotANumber,
  kForgetful,
  kLeakyUndo,
  kOtherLabels,
};

/// Stands for the game's source code.
Fault fault = Fault::kNone;

/// Player 1 quits or takes one of two secret actions. Player 2 answers, and player 1 moves again.
class DuelState final : public State {
 public:
  [[nodiscard]] int action_count() const override {
    if (moves_.empty()) return 3;
    if (moves_[0] == 2 || moves_.size() == 3) return 0;
    return fault == Fault::kNegativeActions ? -1 : 2;
  }
  void apply(int action) override {
    moves_.push_back(action);
    if (fault == Fault::kLeakyUndo) ++leaked_;
  }
  void undo() override { moves_.pop_back(); }

  [[nodiscard]] PerPlayer<double> payoffs() const override {
    if (moves_.size() == 1) return {fault == Fault::kTrunkPayoffEdited ? 1.5 : 1, 1};
    if (fault == Fault::kNotANumber) return {NAN, 0};
    const int last = fault == Fault::kPayoffsSwapped ? 1 - moves_[2] : moves_[2];
    const bool is_match = moves_[0] == moves_[1];
    return {(is_match ? 3.0 : 0.0) + last + leaked_, is_match ? 0.0 : 2.0};
  }
  [[nodiscard]] Player player() const override {
    if (moves_.size() != 1) return 0;
    if (fault == Fault::kThirdPlayer) return 2;
    const bool is_chance = fault == Fault::kNoProbabilities || fault == Fault::kNegativeProbability;
    return is_chance ? kChancePlayer : 1;
  }
  [[nodiscard]] double chance_probability(int action) const override {
    return fault == Fault::kNegativeProbability ? 1.5 - 2 * action
                                                : State::chance_probability(action);
  }
  [[nodiscard]] Key infoset() const override {
    if (moves_.size() < 2) return 0;
    return 1 + moves_[1] + (fault == Fault::kForgetful ? 0 : 2 * moves_[0]);
  }
  [[nodiscard]] std::string action_label(int action) const override {
    const bool is_other = fault == Fault::kOtherLabels && moves_ == std::vector{1};
    return (is_other ? "b" : "a") + std::to_string(action);
  }
  [[nodiscard]] Key public_state() const override {
    return fault == Fault::kSecretMadePublic && !moves_.empty() ? moves_[0] : 0;
  }

 private:
  std::vector<int> moves_;
  int leaked_ = 0;
};

class Duel final : public Game {
 public:
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<DuelState>();
  }
  [[nodiscard]] bool has_public_states() const override { return true; }
};

struct DuelBench : Workbench {
  DuelBench() {
    static std::once_flag once;
    std::call_once(once, [] {
      register_game({"duel", "", {}, [](const Parameters&) { return std::make_unique<Duel>(); }});
    });
    fault = Fault::kNone;
  }

  TempFolder folder;
  std::filesystem::path job =
      folder.write("duel.yaml", "{game: {name: duel}, subgames: {depth: 1}}");
  Options options{.output = folder / "run", .threads = 1};
};

void check_refused(const std::function<void()>& work, const std::string& cause) {
  std::string message = "not refused";
  try {
    work();
  } catch (const InputError& error) {
    message = error.what();
  }
  BOOST_TEST(message.find(cause) != std::string::npos, message << ", and not: " << cause);
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(users_game_test, DuelBench)

BOOST_AUTO_TEST_CASE(the_check_names_each_fault_and_the_moves_to_it) {
  BOOST_TEST(check_game(Duel()) == 16);
  for (const auto& [made, cause] : std::map<Fault, std::string>{
           {Fault::kSecretMadePublic, "as after the moves 'a0', but public_state() differs"},
           {Fault::kThirdPlayer, "after the moves 'a0': the game's player() is 2"},
           {Fault::kNoProbabilities, "after the moves 'a0': the game's player() is -1"},
           {Fault::kNegativeProbability, "chance_probability(1) is -0.5"},
           {Fault::kNegativeActions, "action_count() is -1"},
           {Fault::kNotANumber, "'a0 a0 a0': the game has a payoff of nan"},
           {Fault::kForgetful, "imperfect recall"},
           {Fault::kLeakyUndo, "undo() must restore"},
           {Fault::kOtherLabels, "other labels"}}) {
    fault = made;
    check_refused([] { check_game(Duel()); }, cause);
  }
}

BOOST_AUTO_TEST_CASE(a_run_refuses_the_faults_that_would_spoil_it) {
  const auto behaviour = folder.write("b.csv", "player,infoset,action,probability\n1,1,3,1\n");
  for (const auto& [made, cause] : std::map<Fault, std::string>{
           {Fault::kSecretMadePublic,
            "public_state() is wrong: it differs after the moves 'a0' and 'a1'"},
           {Fault::kThirdPlayer, "player() is 2"},
           {Fault::kNoProbabilities, "sum to 0, not 1"},
           {Fault::kNegativeProbability, "chance_probability(1) is -0.5"},
           {Fault::kNegativeActions, "action_count() is -1"},
           {Fault::kNotANumber, "payoff of nan"},
           {Fault::kForgetful, "imperfect recall"}}) {
    fault = made;
    check_refused([&] { run(job, options); }, cause);
    BOOST_TEST(!std::filesystem::exists(options.output));
  }
  fault = Fault::kThirdPlayer;
  options.overrides = {"blueprint.kind=behaviour", "blueprint.path=" + behaviour.string()};
  check_refused([&] { run(job, options); }, "player() is 2");
}

BOOST_AUTO_TEST_CASE(a_folder_is_refused_once_the_payoffs_are_edited_and_loses_nothing) {
  const Summary before = run(job, options);
  const std::string result = read_file(options.output / "result.h5");
  // The swap leaves the blueprint's welfare and the payoff range as they were.
  for (const auto& [edit, place] :
       std::map<Fault, std::string>{{Fault::kPayoffsSwapped, "subgame 0 have changed"},
                                    {Fault::kTrunkPayoffEdited, "the trunk have changed"}}) {
    fault = edit;
    check_refused([&] { run(job, options); }, place);
    check_refused([&] { aggregate_folder(context, options.output); }, place);
    BOOST_TEST((read_file(options.output / "result.h5") == result));
  }
  fault = Fault::kNone;
  BOOST_TEST(run(job, options).subgames.refined_now == 0);
  fault = Fault::kTrunkPayoffEdited;
  options.fresh = true;
  BOOST_TEST(run(job, options).welfare.blueprint > before.welfare.blueprint);
}

BOOST_AUTO_TEST_CASE(options_out_of_range_are_refused) {
  const auto& output = options.output;
  check_refused([&] { run(job, {.output = output, .threads = 0}); }, "threads must be");
  check_refused([&] { run(job, {.output = output, .threads = -3}); }, "threads must be");
  check_refused([&] { run(job, {.output = output, .max_memory = 0}); }, "max_memory must be");
  check_refused([&] { run(job, {.output = output, .max_seconds = NAN}); }, "max_seconds must be");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace efce::test
