// A joint run's checkpoints, which any number of ranks can go on from.
#pragma once

#include <map>
#include <vector>

#include "pipeline/store/table_store.hpp"

namespace efce {

/// A checkpoint is a folder with a file for each shard's subgames and one for the trunk, and a file
/// beside it with the state that all ranks have. That file is written last and names the folder, so
/// a kill leaves the last complete checkpoint. One that is damaged, or is from other tolerances or
/// another release, is passed over. Every rank makes the same calls.
class JointCheckpoints {
 public:
  /// For each shard, and for `kInTrunk`, those of this rank's pieces that lie in it.
  using Groups = std::map<std::int64_t, std::vector<std::size_t>>;

  JointCheckpoints(const Context& context, const PreparedJob& prepared, TableStore& store,
                   Groups groups);

  void save_pieces(const std::function<Bytes(std::size_t piece)>& state_of);
  /// Completes the checkpoint.
  void save(const Bytes& state);

  [[nodiscard]] std::optional<Bytes> saved();
  void restore_pieces(const std::function<void(std::size_t piece, Bytes)>& restore) const;

 private:
  struct Index {
    /// Names the folder, and is in the seals of its files.
    Key mark = 0;
    Bytes state;

    void transfer(Archive& archive) { archive(mark, state); }
  };

  [[nodiscard]] std::string folder() const;
  [[nodiscard]] WorkFile file_of(std::int64_t group) const;
  /// Removes the folders of earlier checkpoints, and those that killed jobs have left.
  void remove_other_folders() const;

  Cluster& cluster_;
  TableStore& store_;
  WorkFile index_;
  Groups groups_;
  Key mark_ = 0;
};

}  // namespace efce
