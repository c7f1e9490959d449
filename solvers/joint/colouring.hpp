// Colour refinement (presolve/symmetry.hpp) of a joint run's circuit, one piece at a time.
// Junctions fall into classes. Each piece refines its own colours from those until they are stable,
// and hands a colour back to each of its junctions, whose classes then split by the sums of what
// they get. Once none splits, pieces with one *signature* are alike, and one of them can stand for
// them all.
#pragma once

#include <optional>
#include <vector>

#include "solvers/joint/piece.hpp"
#include "solvers/presolve/symmetry.hpp"
#include "solvers/search/criteria.hpp"

namespace efce {

/// How all the pieces of one problem are folded.
struct JointFolding {
  /// The junctions' classes, from `JunctionColouring`. The folded pieces meet at a junction for
  /// each class. The pointer is null if each piece is to be folded alone, with its junctions kept
  /// as they are.
  const Partition* junctions = nullptr;
  std::size_t subgame_count = 1;
  TerminationCriteria criteria;
};

/// The classes of a piece's wires and forms. Returns nothing if they are not worth folding by or,
/// when the folding has the junctions' classes, if they do not settle.
std::optional<Symmetry> find_symmetry(const JointPiece& piece, const JointFolding& folding);

struct PieceColours {
  struct End {
    std::uint64_t junction = 0;
    Colour colour = 0;
  };

  bool is_settled = false;
  Colour signature = 0;
  /// How many classes the piece's wires have, which is its size once it is folded.
  std::int64_t classes = 0;
  std::vector<End> ends;

  void transfer(Archive& archive) { archive(is_settled, signature, classes, ends); }
};

/// Colours one piece. The folding must have the junctions' classes.
PieceColours colour_piece(const JointPiece& piece, const JointFolding& folding);

/// The junctions' classes, and the colours that one round of pieces hands back.
class JunctionColouring {
 public:
  /// Starts from the classes that the survey's values and the trunk's own pieces leave.
  JunctionColouring(const JointProblem& problem, const JointFolding& folding);

  [[nodiscard]] const Partition& classes() const { return classes_; }
  /// Whether the classes may yet be few enough to be worth folding by.
  [[nodiscard]] bool has_hope() const;

  /// Takes the colours of a body. Each body is added once in a round.
  void add(const PieceColours& piece);
  /// Ends a round, and returns whether the classes have stayed as they were.
  bool end_round();

 private:
  void seed();
  /// Returns whether the colours that were added have split a class.
  bool split();
  void settle_trunk();

  const JointProblem& problem_;
  JointFolding folding_;
  std::vector<JointPiece> trunk_;
  Partition classes_;
  std::vector<Colour> sums_;
  bool is_settled_ = true;
};

}  // namespace efce
