#include "ampl.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <set>

#include "commands.hpp"
#include "corbel/errors.hpp"

namespace corbel::cli {
namespace {

/// The caller reads the outcome from the file, and takes any exit status but 0 for a crash.
int ampl_command(const Arguments& arguments) {
  solve_command(arguments);
  return success;
}

/// Reads options as the AMPL solver library does: `name=value`, `name = value` or `name value`,
/// where a value may stand in quotes of either kind. A quote is written twice within its own kind.
class AmplOptions {
 public:
  void read(std::string_view text) {
    for (rest_ = text; skip_blanks();) {
      std::string name = word(" \t\r\n=");
      std::ranges::replace(name, '_', '-');
      std::ranges::transform(name, name.begin(), [](char c) {
        return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
      });
      const bool is_assigned = skip_blanks() && rest_.starts_with('=');
      rest_.remove_prefix(is_assigned ? 1 : 0);
      if (!is_assigned && flags_.contains(name)) {
        add(name, "1");
      } else if (skip_blanks() && !name.empty()) {
        add(name, word(" \t\r\n"));
      } else {
        throw InputError({"corbel"}, "the option '" + name + "' needs a name and a value");
      }
    }
  }

  /// As arguments of `solve`.
  [[nodiscard]] std::vector<std::string> arguments() const {
    std::vector<std::string> words;
    for (const auto& [name, values] : values_) {
      for (const std::string& value : values) {
        if (name == "wantsol" ? hides_message(value) && !values_.contains("quiet")
                              : !flags_.contains(name) || value != "0") {
          words.push_back(name == "wantsol"
                              ? "--quiet"
                              : std::string("--").append(name).append("=").append(value));
        }
      }
    }
    return words;
  }

 private:
  /// Of the bits of `wantsol`, 8 alone counts here: the file is always written.
  static bool hides_message(const std::string& bits) {
    int number = -1;
    const char* end = bits.data() + bits.size();
    if (std::from_chars(bits.data(), end, number).ptr != end || number < 0 || number > 15) {
      throw InputError({"corbel"}, "wantsol is '" + bits + "', but must be from 0 to 15");
    }
    return (number & 8) != 0;
  }

  /// Pyomo gives each option twice. A later value replaces an earlier one, unless the option
  /// repeats.
  void add(const std::string& name, std::string value) {
    std::vector<std::string>& values = values_[name];
    std::erase_if(values, [&](const std::string& earlier) {
      return earlier == value || (name != "set" && name != "sensitivity");
    });
    values.push_back(std::move(value));
  }

  bool skip_blanks() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
    return !rest_.empty();
  }

  std::string word(std::string_view ends) {
    const char quote = rest_.front();
    if (quote != '"' && quote != '\'') {
      const std::string plain(rest_.substr(0, rest_.find_first_of(ends)));
      rest_.remove_prefix(plain.size());
      return plain;
    }
    std::string text;
    for (bool goes_on = true; goes_on;) {
      const std::size_t end = rest_.find(quote, 1);
      if (end == std::string_view::npos) {
        throw InputError({"corbel"}, "a quote is not closed in " + std::string(rest_));
      }
      text += rest_.substr(1, end - 1);
      rest_.remove_prefix(end + 1);
      goes_on = rest_.starts_with(quote);
      text.append(goes_on ? 1 : 0, quote);
    }
    return text;
  }

  std::set<std::string> flags_{"quiet", "constraints", "no-constraints", "no-history"};
  std::map<std::string, std::vector<std::string>> values_;
  std::string_view rest_;
};

/// An argument that a shell has unquoted gets its quotes again, if its value has blanks.
std::string requoted(std::string argument) {
  const std::size_t value = argument.find('=') + 1;
  const bool is_bare = value > 0 && argument.find(' ') > value &&
                       argument.find(' ') != std::string::npos &&
                       argument.find_first_of("\"'") == std::string::npos &&
                       argument.find('=', argument.find(' ')) == std::string::npos;
  return is_bare ? argument.insert(value, 1, '"') + '"' : argument;
}

}  // namespace

std::optional<Arguments> parse_ampl_arguments(int argc, char** argv) {
  if (argc < 3 || std::string_view(argv[2]) != "-AMPL") {
    return {};
  }
  AmplOptions options;
  const char* environment = std::getenv("corbel_options");
  options.read(environment != nullptr ? environment : "");
  std::string line;
  for (int k = 3; k < argc; ++k) {
    line += requoted(argv[k]) + ' ';
  }
  options.read(line);

  const std::string stub = argv[1];
  std::vector<std::string> words = options.arguments();
  words.insert(words.begin(), {argv[0], "solve", stub.ends_with(".nl") ? stub : stub + ".nl"});
  std::vector<char*> pointers(words.size());
  std::transform(words.begin(), words.end(), pointers.begin(),
                 [](std::string& word) { return word.data(); });
  Arguments arguments = parse_arguments(static_cast<int>(pointers.size()), pointers.data());
  arguments.command = ampl_command;
  arguments.sol = std::filesystem::path(arguments.file).replace_extension(".sol").string();
  return arguments;
}

}  // namespace corbel::cli
