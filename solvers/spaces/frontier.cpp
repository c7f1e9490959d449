#include "solvers/spaces/frontier.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace efce {
namespace {

/// The fields of a rank, from the one that counts most.
constexpr std::uint64_t kOwnRank = std::uint64_t{1} << 49U;
constexpr std::uint64_t kWaitingRank = std::uint64_t{1} << 48U;
constexpr unsigned kDepthShift = 32;

using Bits = std::vector<std::uint64_t>;

std::uint64_t bit_of(Frontier::Id id) { return std::uint64_t{1} << (id % 64); }
void insert(Bits& set, Frontier::Id id) { set[id / 64] |= bit_of(id); }
void erase(Bits& set, Frontier::Id id) { set[id / 64] &= ~bit_of(id); }
bool contains(const Bits& set, Frontier::Id id) { return (set[id / 64] & bit_of(id)) != 0; }

/// An odd number that looks random.
StateHash wide_hash(Key key, std::uint64_t observation) {
  const Key high = extend_key(key, observation);
  return StateHash{high} << 64U | extend_key(~key, observation) | 1U;
}

}  // namespace

Frontier::Frontier(const Region& subgame, SplitOrder order)
    : subgame_(subgame), order_(order), tallies_(subgame.trees.size()) {
  Id ids = 0;
  for (const SequenceTree& tree : subgame.trees)
    first_ids_.push_back(std::exchange(ids, ids + tree.infosets().size()));
  for (const Player player : subgame.players()) add_infosets(player);
  pending_.resize(infosets_.size() / 64 + 1);
  advised_ = pending_;
  for (const Id dummy : first_ids_) set_advice(dummy, 0);
  for (const Id dummy : first_ids_) open_children(dummy);
  for (const Id dummy : first_ids_) {
    for (const Id seed : children_of(dummy)) {
      if (contains(pending_, seed)) push_component(seed, kNoIndex);
    }
  }
  complete_states(0);
}

void Frontier::add_infosets(Player player) {
  const SequenceTree& tree = subgame_.trees[player];
  for (const Infoset infoset : tree.infosets()) {
    const InfosetRecord& record = tree[infoset];
    const Id id = infosets_.size();
    // Hashes go by keys, so that a state has the same one in every region.
    const Key key = extend_key(record.key, 2 * player + (infoset == kDummyInfoset ? 1 : 0));
    infosets_.push_back(
        {.factor = wide_hash(key, kNoIndex),
         .actions = record.actions,
         .player = player,
         .log_actions = static_cast<std::uint32_t>(std::lround(4096 * std::log2(record.actions))),
         .first_sequence = indices(children_.size()).last,
         .rank = (record.own ? kOwnRank : 0) | std::uint64_t{record.depth} << kDepthShift | id,
         .record = &record});
    std::uint32_t link = 0;
    subgame_.for_each_connected({player, infoset}, [&](PlayersInfoset connected) {
      const Id other = first_ids_[connected.player] + connected.infoset;
      if (link == 0 || connected_.items.back().index != other / 64)
        connected_.items.push_back({.index = other / 64, .first_link = link});
      connected_.items.back().bits |= bit_of(other);
      ++link;
    });
    connected_.close();
    for (const auto action : indices(record.actions)) {
      for (const Infoset child : tree.children(record.sequence(action)))
        children_.items.push_back(first_ids_[player] + child);
      children_.close();
      advice_hashes_.push_back(wide_hash(key, action));
    }
  }
}

void Frontier::advise(std::uint32_t state, std::uint32_t action) {
  const Id infoset = states_[state].infoset;
  const Range<std::uint32_t> before = states_[state].pending;
  erase(pending_, infoset);
  set_advice(infoset, action);
  const StateHash advice = advice_hash(infoset);
  for_each_connected(infoset, pending_, [&](Id other) { infosets_[other].seen += advice; });
  const std::span<const Id> children = open_children(infoset);

  const std::size_t first_state = states_.size();
  const std::size_t last_member = members_.size() + before.size() - 1 + children.size();
  const auto push_if_new = [&](Id seed) {
    if (contains(pending_, seed)) push_component(seed, last_member - members_.size());
  };
  for (const auto member : before) {
    if (members_.size() == last_member) break;
    push_if_new(members_[member]);
  }
  for (const Id child : children) push_if_new(child);
  complete_states(first_state);
}

void Frontier::retract(std::uint32_t state, std::uint32_t states) {
  states_.resize(states);
  members_.resize(states_.back().pending.last);
  const Id infoset = states_[state].infoset;
  for (const Id child : children_of(infoset)) erase(pending_, child);
  const StateHash advice = advice_hash(infoset);
  for_each_connected(infoset, pending_, [&](Id other) { infosets_[other].seen -= advice; });
  erase(advised_, infoset);
  insert(pending_, infoset);
}

void Frontier::set_advice(Id infoset, std::uint32_t action) {
  insert(advised_, infoset);
  infosets_[infoset].advice = action;
}

std::span<const Frontier::Id> Frontier::open_children(Id infoset) {
  const std::span<const Id> children = children_of(infoset);
  for (const Id child : children) {
    insert(pending_, child);
    StateHash seen = 0;
    for_each_connected(child, advised_, [&](Id other) { seen += advice_hash(other); });
    infosets_[child].seen = seen;
  }
  return children;
}

/// A breadth-first search, which marks an infoset by taking it out of `pending_`.
void Frontier::push_component(Id seed, std::uint32_t most) {
  const std::uint32_t first = members_.size();
  erase(pending_, seed);
  members_.push_back(seed);
  for (auto next = first; next < members_.size() && members_.size() - first < most; ++next) {
    for_each_connected(members_[next], pending_, [&](Id other) {
      erase(pending_, other);
      members_.push_back(other);
    });
  }
  states_.push_back({.pending = {first, indices(members_.size()).last}});
}

/// Makes the infosets of the new states pending again, and sets each state's hash and infoset.
void Frontier::complete_states(std::size_t first) {
  for (State& state : std::span(states_).subspan(first)) {
    for (const auto member : state.pending) {
      const Id id = members_[member];
      insert(pending_, id);
      state.hash += infosets_[id].seen * infosets_[id].factor;
    }
    state.infoset =
        state.pending.size() == 1 ? members_[state.pending.first] : choose_infoset(state);
  }
}

/// The trunk's infosets go first and in one order, so that all pieces of a joint run agree on them.
Frontier::Id Frontier::choose_infoset(const State& state) {
  std::ranges::fill(tallies_, Tally());
  for (const auto member : state.pending) {
    const Record& infoset = infosets_[members_[member]];
    Tally& tally = tallies_[infoset.player];
    tally.rank = std::min(tally.rank, infoset.rank);
    ++tally.count;
    tally.log_combinations += infoset.log_actions;
  }
  bool goes_by_combinations = order_ == SplitOrder::kFewestCombinations;
  std::uint64_t fewest = UINT64_MAX;
  for (const Tally& tally : tallies_) {
    goes_by_combinations = goes_by_combinations && tally.rank >= kOwnRank;
    if (tally.count > 0) fewest = std::min(fewest, tally.log_combinations);
  }
  std::uint64_t best = UINT64_MAX;
  for (const Tally& tally : tallies_) {
    const bool waits = goes_by_combinations ? tally.log_combinations > fewest : tally.count > 1;
    best = std::min(best, waits ? tally.rank | kWaitingRank : tally.rank);
  }
  return static_cast<Id>(best);
}

std::uint32_t Frontier::count_advised(Id infoset) const {
  std::uint32_t count = 0;
  for_each_connected(infoset, advised_, [&](Id /*other*/) { ++count; });
  return count;
}

double Frontier::advice_combinations(const State& state) const {
  Bits uncounted = advised_;
  double combinations = 1;
  for (const auto member : state.pending) {
    for_each_connected(members_[member], uncounted, [&](Id other) {
      erase(uncounted, other);
      combinations *= infosets_[other].actions;
    });
  }
  return combinations;
}

}  // namespace efce
