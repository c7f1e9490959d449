#include "solvers/grown/grown_diagram.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "base/normalise.hpp"
#include "solvers/grown/pricing.hpp"
#include "solvers/parallel/thread_team.hpp"

namespace efce::grown {
namespace {

using pdhg::kDual;
using pdhg::kPrimal;

/// The first split's wires are the blueprint's, and then each column's.
constexpr Wire kBlueprintWire{1};
constexpr Wire kFirstColumnWire{2};

/// A flow takes as much memory as this many terms.
constexpr std::int64_t kTermsPerFlow = 4;

}  // namespace

GrownDiagram::GrownDiagram(const TableCircuit& table)
    : table_(table),
      infosets_(table.subgame().trees.size()),
      places_(infosets_.size()),
      own_sequences_(infosets_.size()) {
  for (const Player player : players_of(infosets_)) {
    const SequenceTree& tree = table.subgame().trees[player];
    for (const Infoset infoset : tree.infosets()) {
      if (tree[infoset].own) infosets_[player].push_back(infoset);
    }
    for (const Sequence sequence : tree.sequences())
      places_[player].push_back(tree.owns(sequence) ? own_sequences_[player]++ : kNoIndex);
  }
  lay_out(1);
  const Circuit& shared = table.circuit();
  const pdhg::BySide<std::size_t> counts{shared.wire_count() - shared.inputs().last,
                                         shared.form_count()};
  for (const pdhg::Side side : {kPrimal, kDual}) {
    point.anchors[side].resize(starts_[side].back() + counts[side]);
    point.scales[side].resize(point.anchors[side].size());
  }
  point.anchors[kPrimal][kBlueprintWire] = table.mass();
}

/// Numbers the wires and forms, and lists the terms of the columns that have none yet.
void GrownDiagram::lay_out(int threads) {
  starts_ = {{{indices(kFirstColumnWire + columns_.size()).last}, {1}}};
  for (const Column& column : columns_) {
    starts_[kPrimal].push_back(starts_[kPrimal].back() + own_sequences_[column.free]);
    starts_[kDual].push_back(starts_[kDual].back() + infosets_[column.free].size());
  }
  const std::size_t listed = terms_.size();
  terms_.resize(columns_.size());
  for_each_on_threads(threads, columns_.size() - listed, [&](std::size_t i) {
    terms_[listed + i] = list_terms(columns_[listed + i]);
  });
}

SparseMatrix<Form> GrownDiagram::list_terms(const Column& column) const {
  const std::vector<double> weights = table_.contexts(column.free).weights(column.fixed);
  SparseMatrix<Form> terms;
  for (const Sequence sequence : table_.subgame().trees[column.free].sequences()) {
    for (const Reading& reading : table_.readings(column.free, sequence)) {
      const double coefficient = reading.coefficient * weights[reading.context];
      if (coefficient == 0) continue;
      if (terms.items.size() > terms.starts.back() && terms.items.back().column == reading.form) {
        terms.items.back().coefficient += coefficient;
      } else {
        terms.items.emplace_back(reading.form, coefficient);
      }
    }
    terms.close();
  }
  terms.items.shrink_to_fit();
  return terms;
}

/// A borrowed sequence has the whole of its column's mass.
Wire GrownDiagram::wire_of(std::size_t column, Sequence sequence) const {
  const std::uint32_t place = places_[columns_[column].free][sequence];
  return Wire(place == kNoIndex ? kFirstColumnWire + column : starts_[kPrimal][column] + place);
}

void GrownDiagram::regrow(const std::vector<bool>& keep, std::vector<Column> added,
                          const Lagrangian& lagrangian, int threads) {
  std::vector<std::uint32_t> kept;
  for (const auto column : indices(columns_.size())) {
    if (!keep[column]) continue;
    std::swap(columns_[kept.size()], columns_[column]);
    std::swap(terms_[kept.size()], terms_[column]);
    kept.push_back(column);
  }
  columns_.resize(kept.size());
  terms_.resize(kept.size());
  std::ranges::move(added, std::back_inserter(columns_));
  const auto old_starts = starts_;
  lay_out(threads);

  const auto carry = [&]<typename T>(pdhg::Side side, std::vector<T>& numbers) {
    const std::vector<T> old = std::move(numbers);
    const std::vector<std::uint32_t>& from = old_starts[side];
    numbers.assign(old.begin(), old.begin() + (side == kPrimal ? kFirstColumnWire : 1U));
    numbers.resize(starts_[side].back());
    for (const auto column : indices(kept.size())) {
      if (side == kPrimal)
        numbers[kFirstColumnWire + column] = old[kFirstColumnWire + kept[column]];
      std::copy(old.begin() + from[kept[column]], old.begin() + from[kept[column] + 1],
                numbers.begin() + starts_[side][column]);
    }
    numbers.insert(numbers.end(), old.begin() + from.back(), old.end());
  };
  for (const pdhg::Side side : {kPrimal, kDual}) {
    carry(side, point.anchors[side]);
    carry(side, point.scales[side]);
  }
  for (std::size_t column = kept.size(); column < columns_.size(); ++column)
    price_splits(column, lagrangian);
}

void GrownDiagram::place(std::size_t column, double weight, const Continuation& played) {
  std::vector<double>& values = point.anchors[kPrimal];
  const double mass = table_.mass() * weight;
  values[kBlueprintWire] = std::max(0.0, values[kBlueprintWire] - mass);
  for (const Sequence sequence : indices<Sequence>(played.size()))
    values[wire_of(column, sequence)] = mass * played[sequence];
}

std::int64_t GrownDiagram::size_of(const Column& column) const {
  return std::ssize(list_terms(column).items) + kTermsPerFlow * own_sequences_[column.free];
}

std::int64_t GrownDiagram::size_of(std::size_t column) const {
  return std::ssize(terms_[column].items) + kTermsPerFlow * own_sequences_[columns_[column].free];
}

void GrownDiagram::note_idle_columns() {
  constexpr double kNoMass = 1e-9;
  const std::vector<double> odds = weights(wires());
  for (const auto column : indices(columns_.size())) {
    std::uint32_t& idle = columns_[column].idle_rounds;
    idle = odds[column] > kNoMass ? 0 : idle + 1;
  }
}

/// With these prices the free player's best response costs nothing below the column's first wire.
void GrownDiagram::price_splits(std::size_t column, const Lagrangian& lagrangian) {
  const auto& [free, fixed, idle_rounds] = columns_[column];
  const SequenceTree& tree = table_.subgame().trees[free];
  const std::vector<double> values = best_values(table_, lagrangian, free, fixed);
  std::uint32_t form = starts_[kDual][column];
  for (const Infoset infoset : infosets_[free]) {
    const auto actions = std::span(values).subspan(tree[infoset].first, tree[infoset].actions);
    point.anchors[kDual][form++] = -std::ranges::max(actions) / table_.mass();
  }
}

Circuit GrownDiagram::circuit(bool has_objective) const {
  const Circuit& shared = table_.circuit();
  Circuit circuit;
  circuit.add_gate(Gate::kConstant, 1);
  const auto add_split = [&](Wire whole, double factor, std::uint32_t wires) {
    circuit.terms.items.emplace_back(whole, factor);
    circuit.terms.close();
    circuit.add_gate(wires > 1 ? Gate::kSplit : Gate::kSum, wires);
    if (wires > 1) circuit.entries.resize(circuit.entries.size() + wires);
  };
  add_split(kConstantWire, table_.mass(), 1 + columns_.size());
  for (const auto column : indices(columns_.size())) {
    const SequenceTree& tree = table_.subgame().trees[columns_[column].free];
    for (const Infoset infoset : infosets_[columns_[column].free])
      add_split(wire_of(column, tree[infoset].parent), 1, tree[infoset].actions);
  }
  std::iota(circuit.entries.begin(), circuit.entries.end(), Entry());

  // Terms are put in the order of their wires, which spares PDHG from sorting them.
  const auto flows = SparseMatrix<Wire>::collect(shared.form_count(), [&](const auto& put) {
    for (const Form form : indices<Form>(shared.form_count())) {
      if (const double value = table_.blueprint_values()[form]; value != 0)
        put(form, {kBlueprintWire, value});
    }
    const auto put_row = [&](std::size_t column, Sequence sequence) {
      const Wire wire = wire_of(column, sequence);
      for (const auto term : terms_[column][sequence]) put(term.column, {wire, term.coefficient});
    };
    for (const auto column : indices(columns_.size())) put_row(column, kEmptySequence);
    for (const auto column : indices(columns_.size())) {
      for (const Sequence sequence : Range<Sequence>{1, indices(terms_[column].size()).last})
        put_row(column, sequence);
    }
  });
  std::vector<Term>& terms = circuit.terms.items;
  terms.reserve(terms.size() + flows.items.size() + shared.form_count() + shared.wire_count());
  const std::uint32_t shift = circuit.wire_count() - shared.inputs().last;
  for (const auto gate : Range<std::uint32_t>{1, indices(shared.gates.size()).last}) {
    for (const Form form : shared.forms(gate)) {
      if (form != shared.objective() || has_objective) {
        terms.insert(terms.end(), flows[form].begin(), flows[form].end());
        for (const Term term : shared.terms[form]) {
          if (term.column == kConstantWire) terms.push_back(term);
          if (term.column >= shared.inputs().last)
            terms.emplace_back(Wire(term.column + shift), term.coefficient);
        }
      }
      circuit.terms.close();
    }
    circuit.add_gate(shared.gates[gate], shared.wires(gate).size());
  }
  assert(!broken_invariant(circuit));
  return circuit;
}

std::vector<double> GrownDiagram::weights(std::span<const double> wires) const {
  std::vector<double> result;
  normalise_or_even(
      Range<Wire>{kBlueprintWire, starts_[kPrimal].front()},
      [&](Wire wire) { return std::max(0.0, wires[wire]); },
      [&](Wire /*wire*/, double weight) { result.push_back(weight); });
  std::ranges::rotate(result, result.begin() + 1);
  return result;
}

ByPlayer<Continuation> GrownDiagram::product(std::size_t column,
                                             std::span<const double> wires) const {
  const auto& [free, fixed, idle_rounds] = columns_[column];
  ByPlayer<Continuation> result = fixed;
  result[free] = continuation_from(table_.subgame().trees[free], [&](Sequence sequence) {
    return wires[wire_of(column, sequence)];
  });
  return result;
}

Mixture GrownDiagram::mixture(std::span<const double> wires) const {
  const std::vector<double> odds = weights(wires);
  Mixture mixture{.blueprint_weight = odds.back()};
  for (const auto column : indices(columns_.size())) {
    if (odds[column] > 0) mixture.add(table_.subgame(), odds[column], product(column, wires));
  }
  return mixture;
}

void GrownDiagram::transfer(Archive& archive) {
  archive(columns_, point);
  if (!archive.reading()) return;
  terms_.clear();
  lay_out(1);
}

}  // namespace efce::grown
