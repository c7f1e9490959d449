// A file's tables in memory, from which a region of any cut can take its entries.
#pragma once

#include "io/store/tables.hpp"

namespace efce {

class LoadedTables {
 public:
  LoadedTables(const Hdf5Reader& file, const std::string& group);

  [[nodiscard]] std::size_t entries() const { return tables_.probability.size(); }

  // Both calls throw `InputError` if the tables lack what is asked for.

  /// Copies the block of two infosets, given by their stored numbers.
  void copy_block(const PerPlayer<std::int64_t>& numbers, std::span<double> entries) const;
  /// The entry of a region's situation, in tables that have situations.
  [[nodiscard]] double entry(const Region& region, Situation situation) const;

 private:
  struct StoredBlock {
    PerPlayer<std::int64_t> numbers;
    Entry start;
  };

  void index_blocks();
  void index_situations();

  Tables tables_;
  std::vector<StoredBlock> blocks_;
  /// Each player's distinct sequences in ascending order, and each entry's situation as places in
  /// those lists.
  ByPlayer<std::vector<SequenceName>> sequences_;
  SituationSet situations_;
};

}  // namespace efce
