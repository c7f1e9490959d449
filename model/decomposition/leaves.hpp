// A region's leaves, in flat arrays.
#pragma once

#include <vector>

#include "model/layout/sequence_tree.hpp"

namespace efce {

/// A view of one leaf. With chance, several leaves may share one situation.
struct Leaf {
  Situation sequences;
  std::span<const double> payoffs;
  /// The product of the probabilities of the chance outcomes on the leaf's path.
  double chance = 1;
};

class Leaves {
 public:
  struct Iterator {
    const Leaves* leaves;
    std::size_t at;
    Leaf operator*() const { return (*leaves)[at]; }
    void operator++() { ++at; }
    bool operator==(const Iterator&) const = default;
  };

  explicit Leaves(std::size_t players = 0) : players_(players) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] Iterator begin() const { return {this, 0}; }
  [[nodiscard]] Iterator end() const { return {this, size_}; }
  [[nodiscard]] Leaf operator[](std::size_t leaf) const {
    const double* numbers = &numbers_[leaf * (players_ + 1)];
    return {{&sequences_[leaf * players_], players_}, {numbers + 1, players_}, numbers[0]};
  }

  void add(const BySeat<Sequence>& sequences, const Payoffs& payoffs, double chance) {
    ++size_;
    numbers_.push_back(chance);
    for (const auto player : indices(players_)) {
      sequences_.push_back(sequences[player]);
      numbers_.push_back(payoffs[player]);
    }
  }

  /// The leaves' situations, end to end.
  [[nodiscard]] std::span<Sequence> situations() { return sequences_; }

 private:
  std::size_t players_;
  std::size_t size_ = 0;
  std::vector<Sequence> sequences_;
  /// Each leaf's chance, and then its payoffs.
  std::vector<double> numbers_;
};

}  // namespace efce
