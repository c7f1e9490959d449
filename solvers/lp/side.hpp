// One side of a linear program's saddle point, laid out for PDHG.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "model/archive.hpp"
#include "model/linear_program.hpp"

namespace efce::lp {

/// Where each variable, or each row, is kept. Neighbours in a block of `kLanes` slots have about
/// as many coefficients, so they are worked on side by side with little padding.
std::vector<std::uint32_t> assign_slots(const LinearProgram::Matrix& matrix);

/// The variables, or the prices of the rows. Both descend a gradient that is their costs plus a
/// matrix times the other side's values, so one class serves both. All spans are by slot.
class Side {
 public:
  static constexpr std::uint32_t kLanes = 4;

  /// One variable or price, in the scaled program.
  struct Unknown {
    double cost = 0;
    bool is_free = false;
    double start = 0;
  };

  Side() = default;
  Side(const LinearProgram::Matrix& matrix, std::span<const Unknown> unknowns,
       std::span<const std::uint32_t> slots, std::span<const std::uint32_t> other_slots);

  struct Step {
    double size = 0;
    /// The anchor's part in the next point.
    double pull = 0;
    /// Whether to keep where the step lands as the candidate.
    bool keeps_candidate = false;
  };

  /// Steps from the point against `other`, reflects the point in where that lands, and pulls it
  /// towards the anchor. Like `restart`, it is called by all threads of a team or outside one.
  void step(std::span<const double> other, Step step);
  /// Makes the candidate both point and anchor. Returns the square of how far the anchor moved.
  double restart();

  /// The square of the length of the last step that kept its candidate.
  [[nodiscard]] double squared_step() const;
  /// That step times the matrix times the other side's.
  [[nodiscard]] double coupling(const Side& other, int threads) const;

  [[nodiscard]] std::span<const double> point() const { return point_; }
  [[nodiscard]] std::span<const double> reflection() const { return reflection_; }
  [[nodiscard]] std::span<const double> candidate() const { return candidate_; }

  void transfer(Archive& archive) { archive(point_, anchor_); }

 private:
  template <bool kKeepsCandidate>
  void step_chunk(std::size_t chunk, const double* other, Step step);

  /// One coefficient for each slot of a block.
  struct Slice {
    std::array<std::uint32_t, kLanes> sources{};
    std::array<double, kLanes> weights{};
  };

  Groups<Slice> slices_;
  /// The first block of each share of work.
  std::vector<std::uint32_t> chunks_{0};
  std::vector<double> costs_;
  std::vector<double> floors_;
  std::vector<double> point_;
  std::vector<double> anchor_;
  std::vector<double> reflection_;
  std::vector<double> candidate_;
};

}  // namespace efce::lp
