#include "pipeline/refine/joint/checkpoints.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "efce/version.hpp"
#include "io/files/files.hpp"
#include "io/files/hash.hpp"
#include "io/files/process_tag.hpp"
#include "pipeline/store/folder.hpp"
#include "solvers/search/callbacks.hpp"

namespace efce {
namespace {

constexpr const char* kIndexName = "all.checkpoint";

}  // namespace

/// The limits are left out of the seal, so that a run that has hit one goes on under a higher one.
JointCheckpoints::JointCheckpoints(const Context& context, const PreparedJob& prepared,
                                   Groups groups)
    : cluster_(context.cluster()),
      root_(RunFolder(prepared.job().output).joint_work()),
      seal_{fmt::format("joint checkpoint {:a} {:a} {:a} {} {}", prepared.job().safety.tolerance,
                        prepared.job().solver.tolerance, prepared.size().payoff_scale, kVersion,
                        kStateLayout),
            prepared.inputs.fingerprint},
      groups_(std::move(groups)) {}

std::filesystem::path JointCheckpoints::folder() const {
  return root_ / fmt::format("{:016x}", mark_);
}

std::filesystem::path JointCheckpoints::file_of(std::int64_t group) const {
  return folder() / ((group == kInTrunk ? "trunk" : std::to_string(group)) + ".checkpoint");
}

Seal JointCheckpoints::seal_of(std::int64_t group) const {
  return {fmt::format("{} {:x} {}", seal_.kind, mark_, group), seal_.fingerprint};
}

void JointCheckpoints::save_pieces(const std::function<Bytes(std::size_t)>& state_of) {
  mark_ = cluster_.on_coordinator([&] {
    mark_ =
        extend_key(mark_, Hasher().add(fmt::format("{} {}", process_tag(), unix_time())).value());
    make_folder(folder());
    return mark_;
  });
  cluster_.together([&] {
    for (const auto& [group, pieces] : groups_) {
      std::vector<Bytes> states;
      states.reserve(pieces.size());
      for (const std::size_t piece : pieces) states.push_back(state_of(piece));
      write_sealed(file_of(group), seal_of(group), pack(std::move(states)));
    }
  });
}

void JointCheckpoints::save(const Bytes& state) {
  cluster_.on_coordinator([&] {
    write_sealed(root_ / kIndexName, seal_, pack(Index{mark_, state}));
    remove_other_folders();
  });
}

std::optional<Bytes> JointCheckpoints::saved() {
  Index index = cluster_.on_coordinator([&] {
    Bytes bytes;
    const bool is_whole = check_seal(root_ / kIndexName, seal_, &bytes) == Condition::kWhole;
    return is_whole ? unpack<Index>(std::move(bytes)) : Index();
  });
  if (index.state.empty()) return {};
  mark_ = index.mark;
  int damaged = 0;
  cluster_.together([&] {
    for (const auto& [group, pieces] : groups_) {
      if (check_seal(file_of(group), seal_of(group)) != Condition::kWhole) ++damaged;
    }
  });
  if (std::ranges::max(cluster_.gather(damaged)) > 0) return {};
  return std::move(index.state);
}

void JointCheckpoints::restore_pieces(
    const std::function<void(std::size_t, Bytes)>& restore) const {
  cluster_.together([&] {
    for (const auto& [group, pieces] : groups_) {
      Bytes bytes;
      if (check_seal(file_of(group), seal_of(group), &bytes) != Condition::kWhole) {
        throw SystemError(
            fmt::format("{} has changed while it was read: is another job at work here?",
                        file_of(group).string()));
      }
      auto states = unpack<std::vector<Bytes>>(std::move(bytes));
      for (const auto i : indices(pieces.size())) restore(pieces[i], std::move(states.at(i)));
    }
  });
}

void JointCheckpoints::remove_other_folders() const {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(root_, ignored)) {
    if (entry.is_directory(ignored) && entry.path() != folder()) remove_path(entry.path());
  }
}

}  // namespace efce
