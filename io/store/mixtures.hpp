// The mixtures of a shard's subgames. The manual's results page describes each column.
#pragma once

#include "io/store/hdf5.hpp"
#include "model/plan/mixture.hpp"

namespace efce {

class Mixtures {
 public:
  /// Subgames come in ascending order. An empty mixture is left out.
  void add(std::int64_t subgame, Range<Player> players, const Mixture& mixture);
  /// Writes nothing if there are no mixtures.
  void write(Hdf5Writer& file) const;

 private:
  struct Strategies {
    std::vector<std::int64_t> ends;
    std::vector<std::uint32_t> sequences;
    std::vector<double> probabilities;
  };

  std::vector<std::int64_t> subgames_;
  std::vector<double> blueprint_weights_;
  std::vector<std::int64_t> products_ends_;
  std::vector<double> weights_;
  ByPlayer<Strategies> strategies_;
};

/// Returns an empty mixture if the file has none for the subgame. Throws `ValidationError` if the
/// columns do not fit together. Whether the numbers make sense is for the validator to say.
Mixture read_mixture(const Hdf5Reader& file, std::int64_t subgame);

}  // namespace efce
