#include "solvers/alike/canonical_order.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "base/stop_point.hpp"

namespace efce {
namespace {

/// A class is a run of places in the order, and is named by the first of them. All that is done
/// goes by places, and never by the vertices' numbers.
class OrderedPartition {
 public:
  OrderedPartition(std::span<const std::uint64_t> colours, const JaggedArray<Edge>& edges)
      : edges_(edges),
        order_(colours.size()),
        vertices_(colours.size()),
        ends_(colours.size()),
        is_waiting_(colours.size()) {
    if (colours.empty()) return;
    std::iota(order_.begin(), order_.end(), 0);
    for (const auto vertex : indices(colours.size())) {
      vertices_[vertex].place = vertex;
      marks_.push_back({0, vertex, colours[vertex]});
    }
    ends_[0] = colours.size();
    wait(0);
    split_marked();
  }

  std::vector<std::uint32_t> run() && {
    refine();
    for (const auto first : indices(order_.size())) {
      while (ends_[first] > first + 1) {
        marks_.push_back({first, order_[ends_[first] - 1]});
        split_marked();
        refine();
      }
    }
    return std::move(order_);
  }

 private:
  struct Vertex {
    std::uint32_t place = 0;
    std::uint32_t own_class = 0;
    /// The sum of the labels of its edges to the class in hand.
    std::uint64_t labels = 0;
  };
  /// A marked vertex leaves its class, with the others that have its value.
  struct Mark {
    std::uint32_t own_class = 0;
    std::uint32_t vertex = 0;
    std::uint64_t value = 0;
  };

  void wait(std::uint32_t own_class) {
    if (std::exchange(is_waiting_[own_class], 1) == 0) waiting_.push(own_class);
  }

  /// Splits every class by its members' edges to each waiting class.
  void refine() {
    for (; !waiting_.empty(); waiting_.pop()) {
      stop_point();
      const std::uint32_t splitter = waiting_.front();
      is_waiting_[splitter] = 0;
      for (std::uint32_t place = splitter; place < ends_[splitter]; ++place) {
        for (const auto [to, label] : edges_[order_[place]]) {
          Vertex& other = vertices_[to];
          if (ends_[other.own_class] == other.own_class + 1) continue;
          if (other.labels == 0) marks_.push_back({other.own_class, to});
          other.labels += label;
        }
      }
      for (Mark& mark : marks_) mark.value = std::exchange(vertices_[mark.vertex].labels, 0);
      split_marked();
    }
  }

  void split_marked() {
    std::ranges::sort(marks_, {},
                      [](const Mark& mark) { return (Int128{mark.own_class} << 64) | mark.value; });
    for (auto first = marks_.begin(); first != marks_.end();) {
      const auto last = std::find_if(first, marks_.end(), [&](const Mark& mark) {
        return mark.own_class != first->own_class;
      });
      split({first, last});
      first = last;
    }
    marks_.clear();
  }

  /// Moves the marked members of one class to its end, where each value makes a class.
  void split(std::span<const Mark> marks) {
    const std::uint32_t old = marks.front().own_class;
    const std::uint32_t end = ends_[old];
    const auto first = static_cast<std::uint32_t>(end - marks.size());
    if (first == old && marks.front().value == marks.back().value) return;
    std::uint32_t current = old;
    for (const auto i : indices(marks.size())) {
      const std::uint32_t place = first + i;
      if (i == 0 || marks[i].value != marks[i - 1].value)
        ends_[std::exchange(current, place)] = place;
      Vertex& vertex = vertices_[marks[i].vertex];
      vertices_[order_[place]].place = vertex.place;
      std::swap(order_[place], order_[vertex.place]);
      vertex.place = place;
      vertex.own_class = current;
    }
    ends_[current] = end;

    // The edges to one of the parts follow from those to the others, unless the whole is waiting.
    std::uint32_t largest = old;
    for (std::uint32_t part = old; part < end && is_waiting_[old] == 0; part = ends_[part]) {
      if (ends_[part] - part > ends_[largest] - largest) largest = part;
    }
    for (std::uint32_t part = old; part < end; part = ends_[part]) {
      if (part != largest) wait(part);
    }
  }

  const JaggedArray<Edge>& edges_;
  std::vector<std::uint32_t> order_;
  std::vector<Vertex> vertices_;
  /// For each class: the place after its last, and whether others are yet to be split by it.
  std::vector<std::uint32_t> ends_;
  std::vector<std::uint8_t> is_waiting_;
  std::queue<std::uint32_t> waiting_;
  std::vector<Mark> marks_;
};

}  // namespace

std::vector<std::uint32_t> canonical_order(std::span<const std::uint64_t> colours,
                                           const JaggedArray<Edge>& edges) {
  return OrderedPartition(colours, edges).run();
}

}  // namespace efce
