#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/errors.hpp"

namespace corbel::subsystems::detail {

/// One bulk data entry. Its fields count from 0 at the first after the name, eight to a line,
/// without the continuation marks. A field of the wrong kind throws InputError.
struct Card {
  std::string name{};
  /// Trimmed and in upper case.
  std::vector<std::string> fields{};
  Location where{};
  /// Its positions in `Deck::lines`.
  std::vector<std::size_t> lines{};
  /// Whether it was made from the card before it, by `=` and `*`.
  bool replicated = false;

  [[nodiscard]] std::string_view text(std::size_t field) const {
    return field < fields.size() ? std::string_view(fields[field]) : std::string_view();
  }
  [[nodiscard]] bool blank(std::size_t field) const { return text(field).empty(); }
  [[nodiscard]] int integer(std::size_t field) const;
  [[nodiscard]] int integer(std::size_t field, int if_blank) const;
  [[nodiscard]] double real(std::size_t field) const;
  [[nodiscard]] double real(std::size_t field, double if_blank) const;
  /// Whether a field is a number with no point, where the two kinds mean different things.
  [[nodiscard]] bool is_whole(std::size_t field) const {
    return !blank(field) &&
           text(field).find_first_not_of("+-0123456789") == std::string_view::npos &&
           text(field).find_last_of("+-") + 1 <= 1;
  }
  /// Whether three fields hold a grid's number, and not a vector.
  [[nodiscard]] bool names_grid(std::size_t field) const {
    return is_whole(field) && blank(field + 1) && blank(field + 2);
  }
  /// A field's components, such as "1346", counted from 0; its only one; and its translations.
  [[nodiscard]] std::vector<std::size_t> components(std::size_t field) const;
  [[nodiscard]] std::size_t component(std::size_t field) const;
  [[nodiscard]] std::vector<std::size_t> translations(std::size_t field) const;

  /// Throws InputError: "NAME ID: problem".
  [[noreturn]] void refuse(const std::string& problem) const;
};

/// A Nastran input file, with every INCLUDE in its place.
struct Deck {
  struct Line {
    std::string text{};
    std::size_t file = 0;
    int number = 0;
  };

  /// The deck itself, then what it includes.
  std::vector<std::filesystem::path> files{};
  std::vector<Line> lines{};
  /// The lines before this one are executive and case control.
  std::size_t first_bulk_line = 0;
  std::vector<Card> cards{};

  [[nodiscard]] Location where(const Line& line) const {
    return {files[line.file].string(), line.number};
  }
  [[nodiscard]] Location where() const { return {files.front().string()}; }
};

/// Cuts a deck into cards, without asking what they mean.
Deck read_deck(const std::filesystem::path& file);

/// Fills `deck.cards` from the lines of the bulk data.
void cut_cards(Deck& deck);

/// A line in upper case, without its comment, and with tabs turned into blanks.
std::string statement(std::string_view line);
std::string_view trimmed(std::string_view text);
/// Reads `1.5`, `1.5E-3`, `1.5D-3` and `1.5-3`.
std::optional<double> parse_real(std::string_view text);
std::optional<int> parse_integer(std::string_view text);
/// As many digits as fit in a large field with a blank before them.
std::string format_real(double value);
/// Whether `word` is one of the blank-separated `words`.
bool is_among(std::string_view word, std::string_view words);

}  // namespace corbel::subsystems::detail
