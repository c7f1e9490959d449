#include "pipeline/results/lines.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "model/game/chance.hpp"
#include "model/game/walk.hpp"

namespace efce {
namespace {

/// Rounds a probability, so that a solver's noise does not tell lines apart.
double to_three_digits(double probability) {
  if (!(probability > 1e-300)) return 0;
  const double unit = std::pow(10, std::floor(std::log10(probability)) - 2);
  // The nudge keeps the halves that uniform play gives, such as 0.03125, on one side.
  return std::round(probability / unit + 0.01) * unit;
}

/// The likeliest lines so far, of those that the plan plays more often than the blueprint, less
/// often, and as often.
class Shortlist {
 public:
  explicit Shortlist(std::size_t count) : count_(count) {}

  /// Whether a line below a node with this weight could be listed, or be like one that is.
  [[nodiscard]] bool could_take(double weight) const {
    return weight > 0 && std::ranges::any_of(lists_, [&](const std::vector<Kind>& kinds) {
             return kinds.size() < count_ || weight >= 0.99 * kinds.back().weight();
           });
  }

  /// `name_moves` fills in the moves, and is called only for a line that is listed.
  void offer(LineOfPlay line, const std::function<void(LineOfPlay&)>& name_moves) {
    // What a solver leaves of a line that it abandons does not tell lines apart either.
    const double remnant = 0.02 * std::max(line.blueprint, line.refined);
    const auto rounded = [&](double odds) { return odds < remnant ? 0 : to_three_digits(odds); };
    Kind kind{rounded(line.blueprint), rounded(line.refined), std::move(line)};
    std::vector<Kind>& kinds = lists_[kind.list()];
    const auto same = std::ranges::find_if(kinds, [&](const Kind& listed) {
      return listed.all.payoffs == kind.all.payoffs && listed.blueprint == kind.blueprint &&
             listed.refined == kind.refined;
    });
    if (same != kinds.end()) {
      ++same->all.alike;
      same->all.blueprint += kind.all.blueprint;
      same->all.refined += kind.all.refined;
      return;
    }
    const auto place =
        std::ranges::upper_bound(kinds, kind.weight(), std::greater{}, &Kind::weight);
    if (std::cmp_equal(place - kinds.begin(), count_)) return;
    name_moves(kind.all);
    kinds.insert(place, std::move(kind));
    if (kinds.size() > count_) kinds.pop_back();
  }

  /// The lists take turns. Otherwise short lines, which are the likeliest and mostly lie in the
  /// trunk, would crowd out those that the plan favours.
  [[nodiscard]] std::vector<LineOfPlay> best() const {
    std::vector<LineOfPlay> lines;
    for (const auto place : indices(count_)) {
      for (const std::vector<Kind>& kinds : lists_) {
        if (place < kinds.size() && lines.size() < count_) lines.push_back(kinds[place].all);
      }
    }
    std::ranges::stable_sort(lines, std::greater{}, &LineOfPlay::refined);
    return lines;
  }

 private:
  /// Lines that are alike.
  struct Kind {
    /// The rounded probabilities of each of the lines.
    double blueprint = 0;
    double refined = 0;
    LineOfPlay all;

    [[nodiscard]] double weight() const { return std::max(blueprint, refined); }
    [[nodiscard]] std::size_t list() const {
      // Noise can tip the third digit, and would then put a rare line before the likeliest.
      if (std::abs(refined - blueprint) <= 0.01 * weight()) return 2;
      return refined > blueprint ? 0 : 1;
    }
  };

  std::size_t count_;
  /// The lines that the plan plays more often, less often and as often. Each list has the heaviest
  /// first.
  std::array<std::vector<Kind>, 3> lists_;
};

/// The places at which play enters one subgame.
struct Entrances {
  double weight = 0;
  std::vector<std::vector<int>> histories;
};

/// Searches one region, the trunk or a subgame, under both plans.
class RegionSearch {
 public:
  RegionSearch(const Cut& cut, const Plan::LoadedRegion& refined, const Table& blueprint,
               Shortlist& shortlist)
      : cut_(cut), refined_(refined), blueprint_(blueprint), shortlist_(shortlist) {}

  /// Visits what lies below the end of `history`, as far as the region goes.
  void search_below(const std::vector<int>& history) {
    state_ = cut_.game().start();
    history_ = history;
    Position start;
    for (const int action : history) {
      start = after(choice_at(start).value(), action);
      state_->apply(action);
    }
    walk(*state_, Choice{}, [&](const Choice& parent, int action) {
      if (action < 0) return visit(start);
      history_.resize(parent.position.depth);
      history_.push_back(action);
      return visit(after(parent, action));
    });
  }

  /// Where play enters each subgame. Only a search of the trunk finds any entrances.
  std::map<std::size_t, Entrances> entrances;

 private:
  struct Position {
    std::size_t depth = 0;
    BySeat<Sequence> sequences;
    double chance = 1;
  };
  /// A node that is no leaf.
  struct Choice {
    Position position;
    Player mover = kChancePlayer;
    Infoset infoset;
    std::shared_ptr<const std::vector<double>> outcomes;
  };

  [[nodiscard]] Range<Player> players() const { return refined_.region.players(); }

  /// The choice at the present node, or nothing if the node lies outside the region.
  [[nodiscard]] std::optional<Choice> choice_at(const Position& position) const {
    const Player mover = mover_of(*state_, players());
    if (mover == kChancePlayer) {
      return Choice{position,
                    mover,
                    {},
                    std::make_shared<const std::vector<double>>(outcome_probabilities(*state_))};
    }
    const std::optional<Infoset> infoset = refined_.find(mover, state_->infoset());
    if (!infoset) return {};
    return Choice{position, mover, *infoset};
  }

  [[nodiscard]] Position after(const Choice& choice, int action) const {
    Position next = choice.position;
    ++next.depth;
    if (choice.mover == kChancePlayer) {
      next.chance *= (*choice.outcomes)[action];
    } else {
      next.sequences[choice.mover] =
          refined_.region.trees[choice.mover][choice.infoset].sequence(action);
    }
    return next;
  }

  std::optional<Choice> visit(const Position& position) {
    const Entry entry = refined_.region.entry({position.sequences.data(), players().size()});
    LineOfPlay line{.blueprint = position.chance * blueprint_[entry],
                    .refined = position.chance * refined_.table[entry]};
    const double weight = std::max(line.blueprint, line.refined);
    if (!shortlist_.could_take(weight)) return {};
    if (state_->action_count() == 0) {
      line.payoffs = seated(payoffs_of(*state_), players());
      shortlist_.offer(std::move(line), [&](LineOfPlay& listed) { name_moves(listed); });
      return {};
    }
    std::optional<Choice> choice = choice_at(position);
    if (!choice) {
      Entrances& subgame = entrances[cut_.subgame_on(history_)];
      subgame.weight = std::max(subgame.weight, weight);
      subgame.histories.push_back(history_);
    }
    return choice;
  }

  void name_moves(LineOfPlay& line) const {
    const auto replay = cut_.game().start();
    for (const int action : history_) {
      line.moves.push_back({replay->player(), move_label(*replay, action)});
      replay->apply(action);
    }
  }

  const Cut& cut_;
  const Plan::LoadedRegion& refined_;
  const Table& blueprint_;
  Shortlist& shortlist_;
  std::unique_ptr<State> state_;
  std::vector<int> history_;
};

}  // namespace

LikeliestLines find_likeliest_lines(const PreparedJob& prepared, const TableSource& refined,
                                    std::size_t count, std::int64_t most_entries) {
  const TableSource blueprint = blueprint_tables(prepared);
  Shortlist shortlist(count);
  const Plan::LoadedRegion trunk(kInTrunk, prepared.trunk(), refined.trunk);
  RegionSearch in_trunk(prepared.cut, trunk, blueprint.trunk, shortlist);
  in_trunk.search_below({});
  std::vector<std::pair<std::size_t, Entrances>> subgames(in_trunk.entrances.begin(),
                                                          in_trunk.entrances.end());
  std::ranges::stable_sort(subgames, std::greater{},
                           [](const auto& subgame) { return subgame.second.weight; });

  LikeliestLines found;
  for (const auto& [subgame, entrances] : subgames) {
    if (!shortlist.could_take(entrances.weight)) break;
    const std::int64_t entries = prepared.outline.subgames[subgame].entries;
    if (entries > most_entries) {
      ++found.subgames_left_out;
      continue;
    }
    most_entries -= entries;
    Region region = prepared.subgame(subgame);
    const Table before = blueprint.subgame(subgame, region);
    Table table = refined.subgame(subgame, region);
    const Plan::LoadedRegion loaded(subgame, std::move(region), std::move(table));
    RegionSearch search(prepared.cut, loaded, before, shortlist);
    for (const std::vector<int>& history : entrances.histories) search.search_below(history);
  }
  found.lines = shortlist.best();
  return found;
}

}  // namespace efce
