#include "model/game/sheriff.hpp"

#include <cmath>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "model/size/limits.hpp"

namespace efce {
namespace {

struct Rules {
  int max_items = 0;
  int max_bribe = 0;
  int rounds = 0;
  double item_value = 0;
  double item_penalty = 0;
  double sheriff_penalty = 0;
};

class SheriffState final : public State {
 public:
  explicit SheriffState(const Rules& rules) : rules_(rules), seen_(1) {}

  [[nodiscard]] int action_count() const override {
    if (loading()) return rules_.max_items + 1;
    if (std::ssize(moves_) == 1 + 2 * rules_.rounds) return 0;
    return player() == 0 ? rules_.max_bribe + 1 : 2;
  }

  void apply(int action) override {
    seen_.push_back(extend_key(seen_.back(), loading() ? 0 : action));
    moves_.push_back(action);
  }

  void undo() override {
    seen_.pop_back();
    moves_.pop_back();
  }

  [[nodiscard]] PerPlayer<double> payoffs() const override {
    const double items = moves_.front();
    const double bribe = moves_[moves_.size() - 2];
    if (moves_.back() == kPass) return {items * rules_.item_value - bribe, bribe};
    const double fine = items > 0 ? items * rules_.item_penalty : -rules_.sheriff_penalty;
    return {-fine, fine};
  }

  [[nodiscard]] Player player() const override {
    return !loading() && moves_.size() % 2 == 0 ? 1 : 0;
  }
  [[nodiscard]] Key public_state() const override { return seen_.back(); }

  [[nodiscard]] Key infoset() const override {
    return extend_key(seen_.back(), loading() || player() == 1 ? 0 : moves_.front());
  }

  [[nodiscard]] std::string infoset_name() const override {
    if (loading()) return "loading";
    return player() == 1 ? public_name()
                         : fmt::format("{} items; {}", moves_.front(), public_name());
  }

  [[nodiscard]] std::string public_name() const override {
    std::string name;
    for (std::size_t i = 1; i < moves_.size(); ++i)
      name += (i > 1 ? " " : "") + label(i, moves_[i]);
    return name.empty() ? "no bribes yet" : name;
  }

  [[nodiscard]] std::string action_label(int action) const override {
    return label(moves_.size(), action);
  }

  [[nodiscard]] std::string action_meaning(int action) const override {
    if (loading()) return fmt::format("load {} illegal items", action);
    return player() == 0 ? fmt::format("offer a bribe of {}", action) : "";
  }

 private:
  static constexpr int kPass = 0;

  static std::string label(std::size_t depth, int action) {
    if (depth == 0) return fmt::format("n{}", action);
    if (depth % 2 == 1) return fmt::format("b{}", action);
    return action == kPass ? "pass" : "inspect";
  }

  [[nodiscard]] bool loading() const { return moves_.empty(); }

  const Rules& rules_;
  std::vector<int> moves_;
  std::vector<Key> seen_;
};

class Sheriff final : public Game {
 public:
  explicit Sheriff(const Rules& rules) : rules_(rules) {}
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<SheriffState>(rules_);
  }
  [[nodiscard]] bool has_public_states() const override { return true; }
  [[nodiscard]] std::optional<int> depth_after_rounds(int rounds) const override {
    return 1 + 2 * rounds;
  }

 private:
  Rules rules_;
};

std::unique_ptr<Game> make(const Parameters& parameters) {
  const auto whole = [&](const char* name) { return static_cast<int>(parameters.at(name)); };
  const Rules rules{whole("max_items"),
                    whole("max_bribe"),
                    whole("rounds"),
                    parameters.at("item_value"),
                    parameters.at("item_penalty"),
                    parameters.at("sheriff_penalty")};
  const double leaves = (rules.max_items + 1) * std::pow(2.0 * (rules.max_bribe + 1), rules.rounds);
  if (leaves > limits::kLeaves) {
    throw InputError(fmt::format("this Sheriff has {:.1e} leaves, and the limit is {:.0e}", leaves,
                                 limits::kLeaves));
  }
  return std::make_unique<Sheriff>(rules);
}

}  // namespace

GameType sheriff_type() {
  return {"sheriff",
          "A smuggler bargains with a sheriff who may inspect the cargo.",
          {{"max_items", "The most illegal items that the smuggler can load.", true, 0, 1e5, {}},
           {"max_bribe", "The largest bribe.", true, 0, 1e5, {}},
           {"rounds", "Rounds of bargaining. Only the last binds.", true, 1, 30, {}},
           {"item_value", "What the smuggler gains per item passed.", false, 0, 1e9, 5},
           {"item_penalty", "What the smuggler pays per item found.", false, 0, 1e9, 1},
           {"sheriff_penalty", "What the sheriff pays for finding nothing.", false, 0, 1e9, 1}},
          make,
          {{"max_items", 3}, {"max_bribe", 2}, {"rounds", 2}}};
}

}  // namespace efce
