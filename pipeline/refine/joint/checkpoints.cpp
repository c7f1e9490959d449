#include "pipeline/refine/joint/checkpoints.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/version.hpp"
#include "io/files/hash.hpp"
#include "io/files/process_tag.hpp"
#include "pipeline/refine/joint/outline.hpp"
#include "solvers/search/callbacks.hpp"

namespace efce {

/// The limits are left out of the kind, so that a run that has hit one goes on under a higher one.
JointCheckpoints::JointCheckpoints(const Context& context, const PreparedJob& prepared,
                                   TableStore& store, Groups groups)
    : cluster_(context.cluster()),
      store_(store),
      index_{joint_work("all.checkpoint"),
             fmt::format("joint checkpoint {:a} {:a} {:a} {} {}", prepared.job().safety.tolerance,
                         prepared.job().solver.tolerance, prepared.size().payoff_scale, kVersion,
                         kStateLayout)},
      groups_(std::move(groups)) {}

std::string JointCheckpoints::folder() const { return fmt::format("{:016x}", mark_); }

WorkFile JointCheckpoints::file_of(std::int64_t group) const {
  return {joint_work(fmt::format("{}/{}.checkpoint", folder(),
                                 group == kInTrunk ? "trunk" : std::to_string(group))),
          fmt::format("{} {:x} {}", index_.kind, mark_, group)};
}

void JointCheckpoints::save_pieces(const std::function<Bytes(std::size_t)>& state_of) {
  mark_ = cluster_.on_coordinator([&] {
    return extend_key(mark_,
                      Hasher().add(fmt::format("{} {}", process_tag(), unix_time())).value());
  });
  cluster_.together([&] {
    for (const auto& [group, pieces] : groups_) {
      std::vector<Bytes> states;
      states.reserve(pieces.size());
      for (const std::size_t piece : pieces) states.push_back(state_of(piece));
      store_.save(file_of(group), pack(std::move(states)));
    }
  });
}

void JointCheckpoints::save(const Bytes& state) {
  cluster_.on_coordinator([&] {
    store_.save(index_, pack(Index{mark_, state}));
    remove_other_folders();
  });
}

std::optional<Bytes> JointCheckpoints::saved() {
  Index index = cluster_.on_coordinator([&] {
    std::optional<Bytes> bytes = store_.load(index_);
    return bytes ? unpack<Index>(std::move(*bytes)) : Index();
  });
  if (index.state.empty()) return {};
  mark_ = index.mark;
  int damaged = 0;
  cluster_.together([&] {
    for (const auto& [group, pieces] : groups_) damaged += store_.load(file_of(group)) ? 0 : 1;
  });
  if (std::ranges::max(cluster_.gather(damaged)) > 0) return {};
  return std::move(index.state);
}

void JointCheckpoints::restore_pieces(
    const std::function<void(std::size_t, Bytes)>& restore) const {
  cluster_.together([&] {
    for (const auto& [group, pieces] : groups_) {
      std::optional<Bytes> bytes = store_.load(file_of(group));
      if (!bytes) {
        throw SystemError(fmt::format(
            "the work file {} has changed while it was read: is another job at work here?",
            file_of(group).name));
      }
      auto states = unpack<std::vector<Bytes>>(std::move(*bytes));
      for (const auto i : indices(pieces.size())) restore(pieces[i], std::move(states.at(i)));
    }
  });
}

void JointCheckpoints::remove_other_folders() const {
  for (const std::string& name : store_.list(kJointWork)) {
    const bool is_mark = name.find_first_not_of("0123456789abcdef") == std::string::npos;
    if (is_mark && name != folder()) store_.remove(joint_work(name));
  }
}

}  // namespace efce
