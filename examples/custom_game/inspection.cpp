#include "inspection.hpp"

#include <cstddef>

namespace {

constexpr double kWage = 2;
constexpr double kEffort = 1;
constexpr double kProduct = 4;

constexpr int kWork = 0;
constexpr int kInspect = 1;

struct Rules {
  std::size_t days;
  double inspection_cost;
};

class InspectionState : public efce::State {
 public:
  explicit InspectionState(Rules rules) : rules_(rules) {}

  [[nodiscard]] int action_count() const override { return day() < rules_.days ? 2 : 0; }
  void apply(int action) override { moves_.push_back(action); }
  void undo() override { moves_.pop_back(); }

  [[nodiscard]] efce::Player player() const override { return moves_.size() % 2 == 0 ? 0 : 1; }

  /// Whoever is to move knows the days that are over, and nothing of today.
  [[nodiscard]] efce::Key infoset() const override {
    efce::Key key = 0;
    for (std::size_t move = 0; move < 2 * day(); ++move) key = efce::extend_key(key, moves_[move]);
    return key;
  }

  [[nodiscard]] std::string action_label(int action) const override {
    if (player() == 0) return action == kWork ? "work" : "shirk";
    return action == kInspect ? "inspect" : "trust";
  }

  [[nodiscard]] efce::PerPlayer<double> payoffs() const override {
    double worker = 0;
    double manager = 0;
    for (std::size_t move = 0; move < moves_.size(); move += 2) {
      const bool worked = moves_[move] == kWork;
      const bool inspected = moves_[move + 1] == kInspect;
      const double wage = worked || !inspected ? kWage : 0;
      worker += wage - (worked ? kEffort : 0);
      manager += (worked ? kProduct : 0) - wage - (inspected ? rules_.inspection_cost : 0);
    }
    return {worker, manager};
  }

 private:
  [[nodiscard]] std::size_t day() const { return moves_.size() / 2; }

  Rules rules_;
  std::vector<int> moves_;
};

class Inspection : public efce::Game {
 public:
  explicit Inspection(Rules rules) : rules_(rules) {}

  [[nodiscard]] std::unique_ptr<efce::State> start() const override {
    return std::make_unique<InspectionState>(rules_);
  }
  [[nodiscard]] std::optional<int> depth_after_rounds(int rounds) const override {
    return 2 * rounds;
  }

 private:
  Rules rules_;
};

std::unique_ptr<efce::Game> make_game(const efce::Parameters& given) {
  return std::make_unique<Inspection>(Rules{.days = static_cast<std::size_t>(given.at("days")),
                                            .inspection_cost = given.at("inspection_cost")});
}

}  // namespace

efce::GameType inspection_type() {
  return {.name = "inspection",
          .help = "A worker may shirk, and a manager may inspect.",
          .parameters = {{.name = "days", .help = "Days of work.", .min = 1, .max = 8},
                         {.name = "inspection_cost",
                          .help = "What an inspection costs the manager.",
                          .integer = false,
                          .min = 0,
                          .max = 100,
                          .default_value = 1}},
          .make = make_game};
}
