// Orders a graph's vertices by its shape alone, so that two graphs which differ only in their
// numbering can be laid over each other.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/jagged_array.hpp"

namespace efce {

/// An edge is listed at both of its ends, with a label that is not 0.
struct Edge {
  std::uint32_t to = 0;
  std::uint32_t label = 1;
};

/// The vertices in order. Classes of one colour are split by their neighbours until none splits.
/// Then one vertex is set apart from its class, and so on until each class has one member. See
/// McKay and Piperno, "Practical Graph Isomorphism, II", 2014.
///
/// Unlike theirs, this search never goes back on a choice. So it takes nearly linear time, but two
/// copies of a very regular graph can get orders that do not match. A caller must compare them.
std::vector<std::uint32_t> canonical_order(std::span<const std::uint64_t> colours,
                                           const JaggedArray<Edge>& edges);

}  // namespace efce
