#include "model/game/battleship.hpp"

#include <bit>

#include <fmt/format.h>

#include "efce/error.hpp"
#include "model/size/limits.hpp"

namespace efce {
namespace {

using Cells = std::uint64_t;  // one bit a cell
constexpr int kMaxCells = 64;

constexpr Cells only(int cell) { return Cells{1} << static_cast<unsigned>(cell); }

std::string list_cells(Cells cells) {
  std::string list;
  for (; cells != 0; cells &= cells - 1) {
    list += fmt::format("{}{}", list.empty() ? "" : "+", std::countr_zero(cells));
  }
  return list;
}

struct Rules {
  int width = 0;
  int cells = 0;
  int shots = 0;
  double loss = 0;
  std::vector<Cells> placements;
};

class BattleshipState final : public State {
 public:
  explicit BattleshipState(const Rules& rules) : rules_(rules), path_(1) {}

  [[nodiscard]] int action_count() const override {
    if (placing()) return static_cast<int>(rules_.placements.size());
    const int round = (depth() - 2) / 2;
    return now().sunk || round == rules_.shots ? 0 : rules_.cells - round;
  }

  void apply(int action) override {
    const Player mover = player();
    Position next = now();
    if (placing()) {
      next.ships[mover] = rules_.placements[action];
    } else {
      const Cells target = next.ships[1 - mover];
      next.cell = free_cell(action);
      next.hit = (target & only(next.cell)) != 0;
      next.fired[mover] |= only(next.cell);
      next.sunk = (target & ~next.fired[mover]) == 0;
      next.seen = extend_key(next.seen, 2 * next.cell + (next.hit ? 1 : 0));
    }
    path_.push_back(next);
  }

  void undo() override { path_.pop_back(); }

  [[nodiscard]] PerPlayer<double> payoffs() const override {
    if (!now().sunk) return {0, 0};
    return player() == 1 ? PerPlayer<double>{1, -rules_.loss} : PerPlayer<double>{-rules_.loss, 1};
  }

  [[nodiscard]] Player player() const override { return depth() % 2; }
  [[nodiscard]] Key infoset() const override {
    return extend_key(now().seen, now().ships[player()]);
  }
  [[nodiscard]] Key public_state() const override { return now().seen; }

  [[nodiscard]] std::string infoset_name() const override {
    if (placing()) return "placing";
    return "ship on " + list_cells(now().ships[player()]) + "; " + public_name();
  }

  [[nodiscard]] std::string public_name() const override {
    std::string name;
    for (std::size_t i = 3; i < path_.size(); ++i) {
      name += name.empty() ? "s" : ", s";
      name += std::to_string(path_[i].cell);
      name += path_[i].hit ? " hit" : " miss";
    }
    return name.empty() ? "no shots yet" : name;
  }

  [[nodiscard]] std::string action_label(int action) const override {
    return placing() ? fmt::format("p{}", action) : fmt::format("s{}", free_cell(action));
  }

  [[nodiscard]] std::string action_meaning(int action) const override {
    if (placing()) return "place the ship on " + list_cells(rules_.placements[action]);
    const int cell = free_cell(action);
    return fmt::format("fire at cell {} (row {}, column {})", cell, cell / rules_.width,
                       cell % rules_.width);
  }

 private:
  struct Position {
    PerPlayer<Cells> ships{};
    PerPlayer<Cells> fired{};
    Key seen = 0;
    int cell = 0;  // of the last shot
    bool hit = false;
    bool sunk = false;
  };

  [[nodiscard]] const Position& now() const { return path_.back(); }
  [[nodiscard]] int depth() const { return static_cast<int>(path_.size()) - 1; }
  [[nodiscard]] bool placing() const { return depth() < 2; }

  [[nodiscard]] int free_cell(int action) const {
    Cells free = ~now().fired[player()];
    for (int skipped = 0; skipped < action; ++skipped) free &= free - 1;
    return std::countr_zero(free);
  }

  const Rules& rules_;
  std::vector<Position> path_;
};

class Battleship final : public Game {
 public:
  explicit Battleship(Rules rules) : rules_(std::move(rules)) {}
  [[nodiscard]] std::unique_ptr<State> start() const override {
    return std::make_unique<BattleshipState>(rules_);
  }
  [[nodiscard]] bool has_public_states() const override { return true; }
  [[nodiscard]] std::optional<int> depth_after_rounds(int rounds) const override {
    return 2 + 2 * rounds;
  }

 private:
  Rules rules_;
};

std::vector<Cells> list_placements(int width, int height, int length) {
  std::vector<Cells> placements;
  const auto add_all = [&](int rows, int columns, int step) {
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        Cells ship = 0;
        for (int i = 0; i < length; ++i) ship |= only(row * width + column + i * step);
        placements.push_back(ship);
      }
    }
  };
  add_all(height, width - length + 1, 1);
  if (length > 1) add_all(height - length + 1, width, width);
  return placements;
}

std::unique_ptr<Game> make(const Parameters& parameters) {
  const auto whole = [&](const char* name) { return static_cast<int>(parameters.at(name)); };
  const int width = whole("width");
  const int height = whole("height");
  if (width * height > kMaxCells) {
    throw InputError(fmt::format("a {} x {} grid is over {} cells", width, height, kMaxCells));
  }
  Rules rules{width, width * height, whole("shots"), parameters.at("loss_multiplier"),
              list_placements(width, height, whole("ship_length"))};
  if (rules.placements.empty()) {
    throw InputError(fmt::format("a ship of length {} does not fit on a {} x {} grid",
                                 whole("ship_length"), width, height));
  }
  auto choices = static_cast<double>(rules.placements.size());
  for (int shot = 0; shot < std::min(rules.shots, rules.cells); ++shot)
    choices *= rules.cells - shot;
  if (choices * choices > limits::kLeaves) {
    throw InputError(fmt::format("this Battleship has up to {:.1e} leaves, and the limit is {:.0e}",
                                 choices * choices, limits::kLeaves));
  }
  return std::make_unique<Battleship>(std::move(rules));
}

}  // namespace

GameType battleship_type() {
  return {"battleship",
          "Each player hides one ship, and they fire in turn.",
          {{"width", "Columns of each player's grid.", true, 1, kMaxCells, {}},
           {"height", "Rows of each player's grid.", true, 1, kMaxCells, 1},
           {"ship_length", "Cells that a ship covers.", true, 1, kMaxCells, 1},
           {"shots", "Shots that each player may fire.", true, 1, kMaxCells, {}},
           {"loss_multiplier", "What the owner of a sunk ship loses.", false, 0, 1e9, 2}},
          make,
          {{"width", 4}, {"shots", 3}}};
}

}  // namespace efce
