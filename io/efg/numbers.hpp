// Numbers in a form that Gambit and OpenSpiel both read.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace efce {

/// The shortest exact digits, without an exponent: not every reader of the format takes one.
std::string plain_decimal(double number);

/// Gambit reads a chance node's probabilities as exact numbers, and demands that they sum to just
/// 1. These do: they are simple fractions if the probabilities are such but for rounding, and else
/// decimals, of which a large one has what the others leave.
std::vector<std::string> portable_probabilities(std::span<const double> probabilities);

}  // namespace efce
