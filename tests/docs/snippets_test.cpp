// Every fenced block of the README and the docs is checked, by its language:
//   sh       its `corbel` and `scripts/run` commands are run, and must not be refused
//   console  the same after `$`, and the lines shown must be printed; `...` stands for any lines
//   toml     an excerpt of an example, or a whole model that solves, or a whole study
//   python   is run by tests/python
//   text     is for diagrams and formats, and is not run
//   others   an excerpt of an example or a source file, which the build compiles and tests

#include <cmath>
#include <cstdlib>
#include <sstream>

#include "io/text.hpp"
#include "support/command.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

namespace fs = std::filesystem;
using Lines = std::vector<std::string>;

struct Snippet {
  std::string place;
  std::string language;
  std::string text{};
};

Lines lines_of(const std::string& text) {
  Lines lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    if (!detail::trimmed(line).empty()) {
      lines.emplace_back(detail::trimmed(line));
    }
  }
  return lines;
}

std::vector<Snippet> all_snippets() {
  std::vector<fs::path> pages{source_file("README.md")};
  std::copy_if(fs::recursive_directory_iterator(source_file("docs")), {}, back_inserter(pages),
               [](const fs::path& file) { return file.extension() == ".md"; });
  std::vector<Snippet> snippets;
  for (const fs::path& page : pages) {
    bool inside = false;
    for (const std::string& line : lines_of(contents(page))) {
      if (line.starts_with("```")) {
        inside = !inside;
        if (inside) {
          snippets.push_back({page.filename(), line.substr(3)});
        }
      } else if (inside) {
        snippets.back().text += line + '\n';
      }
    }
  }
  return snippets;
}

/// Indentation and blank lines aside.
bool is_excerpt(const std::string& snippet) {
  static const std::string sources = [] {
    std::string all;
    for (const char* folder : {"examples", "framework", "subsystems", "apps", "tests"}) {
      for (const auto& file : fs::recursive_directory_iterator(source_file(folder))) {
        for (const std::string& line : lines_of(file.is_regular_file() ? contents(file) : "")) {
          all += '\n' + line;
        }
      }
    }
    return all + '\n';
  }();
  return sources.find('\n' + snippet) != std::string::npos;
}

/// Word for word, and numbers to four digits.
bool shows(const std::string& shown, const std::string& printed) {
  std::istringstream a(shown + " <end>");
  std::istringstream b(printed + " <end>");
  for (std::string x, y; a >> x && b >> y;) {
    const double number = std::strtod(x.c_str(), nullptr);
    if (x != y && !(std::abs(number - std::strtod(y.c_str(), nullptr)) < 1e-4 * std::abs(number))) {
      return false;
    }
  }
  return true;
}

/// Runs the block's commands in a folder that has the examples, as a clone's root does.
void check_commands(const Snippet& snippet, const Scratch& root) {
  std::string text = snippet.text;
  detail::replace_all(text, "\\\n", " ");
  Lines printed;
  bool was_run = false;
  for (const std::string& line : lines_of(text)) {
    CAPTURE(line, printed);
    if (snippet.language == "sh" || line.starts_with("$ ")) {
      const std::string command = line.substr(line.starts_with("$ ") ? 2 : 0);
      was_run = command.starts_with("corbel ") || command.starts_with("scripts/run ");
      if (was_run && !detail::trimmed(command.substr(command.find(' '))).starts_with('#')) {
        const Finished finished =
            run({"sh", "-c", "\"$0\" 2>&1" + command.substr(command.find(' ')), built("corbel")},
                root.path());
        printed = lines_of(finished.out);
        INFO(finished.out);
        CHECK(finished.status <= (snippet.language == "sh" ? 1 : 2));
      }
    } else if (was_run && line != "...") {
      const auto found = std::find_if(printed.begin(), printed.end(),
                                      [&](const std::string& real) { return shows(line, real); });
      REQUIRE(found != printed.end());
      printed.erase(printed.begin(), found + 1);
    }
  }
}

void check_whole_file(const Snippet& snippet, const Scratch& root) {
  const std::string file = root.write("examples/snippet.toml", snippet.text);
  const bool is_study = ("\n" + snippet.text).find("\nmodel =") != std::string::npos;
  const Finished finished = is_study ? run_corbel({"study", file, "--out", Scratch() / "out"})
                                     : run_corbel({"solve", file});
  INFO(finished.out << finished.err);
  CHECK(finished.status <= (is_study ? 1 : 0));
}

}  // namespace

TEST_CASE("the snippets of the README and the docs work") {
  const Scratch root;
  fs::copy(source_file("examples"), root / "examples", fs::copy_options::recursive);
  const std::vector<Snippet> snippets = all_snippets();
  REQUIRE(snippets.size() > 10);
  for (const Snippet& snippet : snippets) {
    INFO(snippet.place << ":\n" << snippet.text);
    if (snippet.language == "sh" || snippet.language == "console") {
      check_commands(snippet, root);
    } else if (snippet.language == "toml" && !is_excerpt(snippet.text)) {
      check_whole_file(snippet, root);
    } else if (snippet.language != "text" && snippet.language != "python") {
      CHECK(is_excerpt(snippet.text));
    }
  }
}

}  // namespace corbel::testing
