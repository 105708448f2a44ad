#include <cctype>
#include <set>
#include <sstream>

#include "support/command.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

/// As GitHub makes them of a page's headings.
std::set<std::string> anchors_of(const std::filesystem::path& page) {
  std::set<std::string> anchors;
  std::istringstream lines(contents(page));
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with('#')) {
      std::string anchor;
      for (const unsigned char c : line.substr(line.find(' ') + 1)) {
        if (std::isalnum(c) != 0 || c == ' ' || c == '-' || c == '_') {
          anchor += static_cast<char>(c == ' ' ? '-' : std::tolower(c));
        }
      }
      anchors.insert(anchor);
    }
  }
  return anchors;
}

void check_links(const std::filesystem::path& page) {
  const std::string text = contents(page);
  for (auto at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
    const std::string link = text.substr(at + 2, text.find(')', at) - at - 2);
    const bool is_lambda = text[at - 1] == '[';
    if (is_lambda || link.starts_with("https://")) {
      continue;
    }
    CAPTURE(page, link);
    const std::size_t mark = link.find('#');
    const std::filesystem::path target =
        mark == 0 ? page : page.parent_path() / link.substr(0, mark);
    REQUIRE(std::filesystem::exists(target));
    CHECK((mark == std::string::npos || anchors_of(target).contains(link.substr(mark + 1))));
  }
}

}  // namespace

TEST_CASE("the README leads to every page, and every link has its target") {
  check_links(source_file("README.md"));
  for (const auto& entry : std::filesystem::directory_iterator(source_file("docs"))) {
    if (const std::filesystem::path& page = entry.path(); page.extension() == ".md") {
      CHECK_THAT(contents(source_file("README.md")), contains("docs/" + page.filename().string()));
      check_links(page);
    }
  }
}

}  // namespace corbel::testing
