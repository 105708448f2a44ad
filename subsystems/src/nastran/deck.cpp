#include "nastran/deck.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "corbel/files.hpp"
#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

namespace fs = std::filesystem;

std::string_view next_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

class LineReader {
 public:
  explicit LineReader(Deck& deck) : deck_(deck) {}

  /// Appends a file's lines, up to ENDDATA.
  void read(const fs::path& file) {
    const std::string content = read_text(file);
    const std::size_t index = deck_.files.size();
    deck_.files.push_back(file);
    open_.push_back({file.parent_path(), real_path(file)});
    bytes_ += content.size();
    lines_ += std::count(content.begin(), content.end(), '\n');
    if (lines_ > max_deck_lines || bytes_ > max_deck_bytes) {
      throw InputError(Location{file.string()},
                       fmt::format("the deck is past the limit of {} lines or {} bytes",
                                   max_deck_lines, max_deck_bytes));
    }
    std::string_view rest = content;
    for (int number = 1; !rest.empty() && !ended_; ++number) {
      const std::string_view line = next_line(rest);
      const std::string start = statement(trimmed(line).substr(0, 7));
      if (start == "INCLUDE") {
        const Location where{file.string(), number};
        include(included_name(trimmed(line).substr(7), rest, number), where);
      } else {
        ended_ = start == "ENDDATA";
        deck_.lines.push_back({std::string(line), index, number});
      }
    }
    open_.pop_back();
  }

 private:
  struct OpenFile {
    fs::path folder;
    fs::path real_path;
  };

  static fs::path real_path(const fs::path& file) {
    std::error_code has_none;
    return fs::canonical(file, has_none);
  }

  /// A name in quotes may run over several lines.
  static std::string included_name(std::string_view first, std::string_view& rest, int& number) {
    constexpr std::size_t longest = 4096;
    std::string name(trimmed(first));
    if (name.starts_with('\'') || name.starts_with('"')) {
      while (name.find(name[0], 1) == std::string::npos && !rest.empty() && name.size() < longest) {
        name += trimmed(next_line(rest));
        ++number;
      }
      name = name.substr(1, name.find(name[0], 1) - 1);
    } else {
      name.erase(std::min(name.size(), name.find('$')));
    }
    return std::string(trimmed(name).substr(0, longest));
  }

  void include(const std::string& name, const Location& where) {
    const auto refuse = [&](const std::string& problem) {
      throw InputError(where, fmt::format("INCLUDE '{}': {}", name, problem));
    };
    std::error_code ignored;
    fs::path file = locate_file(open_.back().folder, name);
    if (!fs::exists(file, ignored)) {
      file = locate_file(open_.front().folder, name);
    }
    if (!fs::is_regular_file(file, ignored)) {
      refuse("there is no such file");
    }
    const fs::path real = real_path(file);
    for (const OpenFile& outer : open_) {
      if (outer.real_path.native() == real.native()) {
        refuse("the file includes itself");
      }
    }
    if (open_.size() > max_include_depth || deck_.files.size() > max_includes) {
      refuse(fmt::format("past the limit of {} files, nested {} deep", max_includes,
                         max_include_depth));
    }
    read(file);
  }

  Deck& deck_;
  std::vector<OpenFile> open_;
  std::size_t bytes_ = 0;
  std::size_t lines_ = 0;
  bool ended_ = false;
};

/// A file with neither CEND nor BEGIN BULK is bulk data throughout.
std::size_t find_bulk_data(const Deck& deck) {
  std::optional<std::size_t> first;
  bool has_control = false;
  for (std::size_t k = 0; k < deck.lines.size(); ++k) {
    std::string text = statement(trimmed(deck.lines[k].text).substr(0, 72));
    std::erase(text, ' ');
    has_control = has_control || text == "CEND";
    if (text == "BEGINBULK") {
      first = first.value_or(k + 1);
    } else if (text.starts_with("BEGIN")) {
      throw InputError(deck.where(deck.lines[k]),
                       fmt::format("{} is not supported: the bulk data must be in one part",
                                   trimmed(deck.lines[k].text)));
    }
  }
  if (has_control && !first) {
    throw InputError(deck.where(), "the deck has no BEGIN BULK");
  }
  return first.value_or(0);
}

}  // namespace

Deck read_deck(const fs::path& file) {
  Deck deck;
  LineReader(deck).read(file);
  deck.first_bulk_line = find_bulk_data(deck);
  cut_cards(deck);
  return deck;
}

}  // namespace corbel::subsystems::detail
