// Takes a game from the package node by node, so that its tree reaches the library in memory.
#include <algorithm>
#include <cmath>

#include "io/efg/efg.hpp"
#include "io/efg/tree_builder.hpp"
#include "io/files/files.hpp"
#include "io/text/decode.hpp"
#include "io/text/limits.hpp"
#include "model/game/chance.hpp"
#include "model/size/limits.hpp"
#include "pipeline/threads/machine.hpp"
#include "python/bindings/bindings.hpp"

namespace efce::python {
namespace {

using Index = TreeBuilder::Index;
using Labels = std::vector<std::string>;

/// A run folder keeps the game as a file, so the tree must hold what that file will give back.
std::string as_stored(std::string label) {
  unify_newlines(label);
  std::ranges::replace(label, '\0', ' ');
  return label;
}

Labels as_stored(Labels labels) {
  for (std::string& label : labels) label = as_stored(std::move(label));
  return labels;
}

/// A method that returns false has found a fault, which the package words, and has added nothing.
class Tree {
 public:
  Tree(std::string title, Labels players)
      : builder_(as_stored(std::move(players)), as_stored(std::move(title))) {}

  bool add_leaf(const std::vector<double>& payoffs) {
    const auto is_in_range = [](double payoff) { return std::abs(payoff) <= limits::kPayoff; };
    if (payoffs.size() != tree().players().size() || !std::ranges::all_of(payoffs, is_in_range))
      return false;
    builder_.add_leaf(payoffs);
    return true;
  }

  bool add_chance(Labels labels, std::vector<double> probabilities) {
    if (!std::ranges::all_of(probabilities, [](double each) { return each >= 0; }) ||
        !(std::abs(scale_outcomes(probabilities) - 1) <= limits::kScaledWithin))
      return false;
    builder_.add_node(builder_.add_infoset(++chance_nodes_, kChancePlayer, "",
                                           as_stored(std::move(labels)), probabilities));
    return true;
  }

  Index add_infoset(Player player, std::string name, Labels labels) {
    const Index infoset =
        builder_.add_infoset(++infoset_counts_.at(player), player, as_stored(std::move(name)),
                             as_stored(std::move(labels)));
    builder_.add_node(infoset);
    return infoset;
  }

  bool revisit(Index infoset) {
    if (!recalls(infoset)) return false;
    builder_.add_node(infoset);
    return true;
  }

  [[nodiscard]] bool recalls(Index infoset) const {
    return builder_.last_move(tree().infosets.at(infoset).player) == builder_.move_before(infoset);
  }

  [[nodiscard]] std::size_t depth() const { return builder_.path().size(); }
  [[nodiscard]] std::size_t nodes() const { return tree().nodes.size(); }
  [[nodiscard]] std::size_t bytes() const {
    const GameTree& own = tree();
    return std::span(own.nodes).size_bytes() + std::span(own.infosets).size_bytes() +
           std::span(own.payoffs).size_bytes() + std::span(own.probabilities).size_bytes() +
           std::span(own.label_starts).size_bytes() + own.label_text.size();
  }

  [[nodiscard]] nb::object last_move(Player player) const {
    const auto [infoset, action] = builder_.last_move(player);
    return infoset == GameTree::kNone ? nb::none() : nb::object(nb::make_tuple(infoset, action));
  }

  [[nodiscard]] nb::list path() const {
    nb::list path;
    for (const auto [infoset, action] : builder_.path())
      path.append(nb::make_tuple(infoset, action));
    return path;
  }

  [[nodiscard]] nb::list moves() const { return labels_of(builder_.path()); }
  [[nodiscard]] nb::list moves_to(Index infoset) const {
    return labels_of(builder_.path_to(infoset));
  }

  void hand_to(Source& source) {
    if (!builder_.is_complete()) throw SystemError("the walk has left a part of the game out");
    source.game = make_tree_game(std::move(builder_).finish());
  }

 private:
  [[nodiscard]] const GameTree& tree() const { return builder_.tree(); }

  [[nodiscard]] nb::list labels_of(std::span<const TreeBuilder::Move> path) const {
    nb::list labels;
    for (const auto [infoset, action] : path)
      labels.append(as_text(tree().label(tree().infosets[infoset].name + 1 + action)));
    return labels;
  }

  TreeBuilder builder_;
  BySeat<std::int64_t> infoset_counts_{};
  std::int64_t chance_nodes_ = 0;
};

void write_game(Source& source, const std::filesystem::path& file) {
  if (!source.game) return;
  without_gil(
      [&] { write_file(file, [&](std::ostream& out) { write_exact_efg(out, *source.game); }); });
  source = {file};
}

}  // namespace

void bind_trees(nb::module_& core) {
  core.attr("MOST_MOVES") = limits::kDepth;
  core.attr("MOST_GAME_BYTES") = limits::kGameBytes;
  core.def("available_memory", [] { return available_memory(); });
  nb::class_<Source>(core, "Source")
      .def(nb::init<std::filesystem::path>())
      .def_ro("file", &Source::file)
      .def("write_game", write_game);
  nb::class_<Tree>(core, "Tree")
      .def(nb::init<std::string, Labels>())
      .def("add_leaf", &Tree::add_leaf)
      .def("add_chance", &Tree::add_chance)
      .def("add_infoset", &Tree::add_infoset)
      .def("revisit", &Tree::revisit)
      .def_prop_ro("depth", &Tree::depth)
      .def_prop_ro("nodes", &Tree::nodes)
      .def_prop_ro("bytes", &Tree::bytes)
      .def("last_move", &Tree::last_move)
      .def("path", &Tree::path)
      .def("recalls", &Tree::recalls)
      .def("moves", &Tree::moves)
      .def("moves_to", &Tree::moves_to)
      .def("hand_to", &Tree::hand_to);
}

}  // namespace efce::python
