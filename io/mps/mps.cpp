#include "io/mps/mps.hpp"

#include <algorithm>
#include <functional>
#include <string>

#include <fmt/format.h>

namespace efce {
namespace {

/// Readers end a name at the first blank, and some refuse a long one.
std::string as_one_word(std::string_view name) {
  std::string word(name.empty() ? "efce" : name.substr(0, 64));
  const auto is_plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
  };
  std::ranges::replace_if(word, std::not_fn(is_plain), '_');
  return word;
}

template <typename... Fields>
void write_line(std::ostream& out, fmt::format_string<Fields...> format, Fields&&... fields) {
  fmt::memory_buffer line;
  fmt::format_to(fmt::appender(line), format, std::forward<Fields>(fields)...);
  line.push_back('\n');
  out.write(line.data(), static_cast<std::streamsize>(line.size()));
}

void write_rows(std::ostream& out, const LinearProgram& program) {
  out << "ROWS\n N cost\n";
  for (const auto row : indices(program.rows.size())) {
    write_line(out, " {} r{}", program.rows[row].is_equation ? 'E' : 'L', row);
  }
}

void write_columns(std::ostream& out, const LinearProgram& program) {
  out << "COLUMNS\n";
  write_line(out, " one cost {}", program.constant);
  const SparseMatrix<> columns = transpose(program.matrix, program.variables.size());
  for (const auto variable : indices(columns.size())) {
    // A variable exists only if it has a line here.
    const double cost = program.variables[variable].cost;
    if (cost != 0 || columns[variable].empty()) write_line(out, " x{} cost {}", variable, cost);
    for (const auto entry : columns[variable]) {
      write_line(out, " x{} r{} {}", variable, std::uint32_t{entry.column},
                 double{entry.coefficient});
    }
  }
}

void write_right_hand_sides(std::ostream& out, const LinearProgram& program) {
  out << "RHS\n";
  for (const auto row : indices(program.rows.size())) {
    if (program.rows[row].bound != 0) write_line(out, " rhs r{} {}", row, program.rows[row].bound);
  }
}

void write_bounds(std::ostream& out, const LinearProgram& program) {
  out << "BOUNDS\n FX bound one 1\n";
  for (const auto variable : indices(program.variables.size())) {
    if (program.variables[variable].is_free) write_line(out, " FR bound x{}", variable);
  }
}

}  // namespace

void write_mps(std::ostream& out, const LinearProgram& program, std::string_view name,
               std::string_view comment) {
  if (!comment.empty()) write_line(out, "* {}", comment);
  // Without the last word, Clp guesses at fixed columns. Other readers ignore it.
  write_line(out, "NAME {} FREE", as_one_word(name));
  write_rows(out, program);
  write_columns(out, program);
  write_right_hand_sides(out, program);
  write_bounds(out, program);
  out << "ENDATA\n";
}

}  // namespace efce
