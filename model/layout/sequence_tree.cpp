#include "model/layout/sequence_tree.hpp"

namespace efce {

SequenceTree::SequenceTree(std::span<const InfosetRecord> found, std::vector<Infoset>& places)
    : records_(found.size()) {
  const std::uint32_t sequence_count = found.back().sequences().last;
  const auto real = Range<std::uint32_t>{1, indices(found.size()).last};

  std::vector<std::uint32_t> count_below(sequence_count);
  for (const auto i : real.reversed()) {
    count_below[found[i].parent] += 1;
    for (const Sequence sequence : found[i].sequences()) {
      count_below[found[i].parent] += count_below[sequence];
    }
  }

  places.assign(found.size(), kDummyInfoset);
  std::vector<Infoset> next_place(sequence_count);
  std::vector<std::uint32_t> found_as(found.size());
  for (const auto i : indices(found.size())) {
    if (i > 0) places[i] = next_place[found[i].parent];
    std::uint32_t end = places[i] + 1;
    for (const Sequence sequence : found[i].sequences()) {
      next_place[sequence] = Infoset(end);
      end += count_below[sequence];
    }
    if (i > 0) next_place[found[i].parent] = Infoset(end);
    records_[places[i]] = found[i];
    records_[places[i]].end = Infoset(end);
    found_as[places[i]] = i;
  }

  std::vector<Sequence> renamed(sequence_count);
  owners_.reserve(sequence_count);
  below_.reserve(sequence_count);
  for (const Infoset infoset : infosets()) {
    records_[infoset].parent = renamed[records_[infoset].parent];
    records_[infoset].first = Sequence(owners_.size());
    for (const Sequence old : found[found_as[infoset]].sequences()) {
      renamed[old] = Sequence(owners_.size());
      owners_.push_back(infoset);
      below_.push_back({next_place[old] - count_below[old], next_place[old]});
    }
  }
}

SequenceName SequenceTree::name(Sequence sequence) const {
  if (sequence == kEmptySequence) return {};
  return {records_[owners_[sequence]].number, static_cast<int>(action_of(sequence)) + 1};
}

}  // namespace efce
