// The top of a game down to the cut, and the roots at which play leaves it.
#pragma once

#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "base/archive.hpp"
#include "model/decomposition/region.hpp"

namespace efce {

/// What a walk below one root found.
struct RootSurvey {
  std::uint32_t root = 0;
  /// The first root of the same subgame.
  std::uint32_t first_root = 0;
  /// Infosets that no earlier root has below it.
  ByPlayer<std::int64_t> new_infosets;

  void transfer(Archive& archive) { archive(root, first_root, new_infosets); }
};

/// A *root*, short for a subgame's root, is a decision node outside the trunk with no such node
/// above it. So the chance nodes and leaves that follow a move of the trunk lie in the trunk too,
/// at any depth. Roots are numbered in depth-first order, and fall into groups that share no
/// infoset and can be surveyed apart.
class Trunk {
 public:
  Trunk(const Game& game, int depth);

  [[nodiscard]] const Game& game() const { return game_; }
  /// The trunk's infosets have their numbers only once `number_infosets` has run.
  [[nodiscard]] const Region& region() const { return region_; }
  [[nodiscard]] std::optional<Infoset> find(Player player, Key key) const;

  void set_offsets(const Payoffs& offsets) { region_.offsets = offsets; }

  [[nodiscard]] std::size_t node_count() const { return nodes_.size() + roots_.size(); }
  [[nodiscard]] std::size_t root_count() const { return roots_.size(); }
  /// The actions that lead to a root.
  [[nodiscard]] std::vector<int> path_to(std::uint32_t root) const;
  /// The probability of the chance outcomes on the way to a root.
  [[nodiscard]] double chance_of(std::uint32_t root) const { return roots_[root].chance; }
  /// The root that these actions lead to or through. There must be one.
  [[nodiscard]] std::uint32_t root_on(std::span<const int> actions) const;

  [[nodiscard]] std::size_t group_count() const { return groups_.size(); }
  [[nodiscard]] std::uint32_t first_root_of(std::size_t group) const {
    return groups_[group].front();
  }
  /// `infosets`, if given, receives a hash of each infoset below the group's roots. Throws
  /// `RegionTooLarge` as soon as one of its subgames is seen to have over `most_entries` entries.
  [[nodiscard]] std::vector<RootSurvey> survey(std::size_t group,
                                               std::vector<Key>* infosets = nullptr,
                                               std::int64_t most_entries = INT64_MAX) const;

  /// Numbers the trunk's infosets as a walk of the whole game would, from a survey of each root in
  /// order. Returns each player's number for the first new infoset below each root.
  ByPlayer<std::vector<std::int64_t>> number_infosets(std::span<const RootSurvey> surveys);

 private:
  struct Node {
    std::uint32_t parent = kNoIndex;
    int action = -1;
  };
  struct Root {
    Node node;
    double chance = 1;
  };

  const Game& game_;
  Region region_;
  ByPlayer<std::unordered_map<Key, Infoset>> by_key_;
  /// Keys in the order in which a depth-first walk meets them.
  ByPlayer<std::vector<Key>> walk_order_;
  /// How many of those the walk meets before each root.
  ByPlayer<std::vector<std::uint32_t>> infosets_before_;
  std::vector<Node> nodes_;
  std::vector<Root> roots_;
  JaggedArray<std::uint32_t> groups_;
};

}  // namespace efce
