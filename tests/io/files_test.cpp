#include "corbel/files.hpp"

#include <ostream>

#include "io/limits.hpp"
#include "support/faults.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::testing {

namespace fs = std::filesystem;
using namespace std::string_literals;

TEST_CASE("text reads the same however it was saved") {
  const Scratch folder;
  const std::string bytes = GENERATE(
      "é€-1\nb\n"s, "\xEF\xBB\xBFé€-1\r\nb\r\n"s, "é€−1\rb\r"s, "é€-1\r\r\nb\n\x1A"s,
      "\xE9\x80-1\nb\n"s, "\xFF\xFE\xE9\0\xAC\x20-\0\x31\0\n\0b\0\n\0"s,
      "\xFE\xFF\0\xE9\x20\xAC\0-\0\x31\0\n\0b\0\n"s, "\xE9\0\xAC\x20-\0\x31\0\n\0b\0\n\0"s);
  CHECK(read_text(folder.write("pièce.txt", bytes)) == "é€-1\nb\n");
}

TEST_CASE("each kind of line end counts once, also beside another") {
  CHECK(read_text(Scratch().write("t", "a\r\rb\r\r\r\nc\n\r\n\r")) == "a\n\nb\n\nc\n\n\n");
}

TEST_CASE("a letter and its separate accents are one character") {
  const Scratch folder;
  const auto [apart, joined] = GENERATE(table<std::string, std::string>({
      {"e\u0301te\u0301", "\u00E9t\u00E9"},
      {"e\u0323\u0302", "\u1EC7"},
      {"\u03B1\u0313\u0301 \u0438\u0306", "\u1F04 \u0439"},
      {"\u304B\u3099 \u1112\u1161\u11AB", "\u304C \uD55C"},
      {"e\u0302\u0323", "\u1EC7"},
      {"\u0627\u0653 \u09C7\u09BE", "\u0622 \u09CB"},
      {"\uFF21 m\u00B2", "\uFF21 m\u00B2"},
      {"\u2126 \u212B \u212A", "\u03A9 \u00C5 K"},
      {"\u0301q\u0301 \U0001F3D7\u0301", "\u0301q\u0301 \U0001F3D7\u0301"},
  }));
  CHECK(read_text(folder.write("apart", apart)) == joined);
  CHECK(read_text(folder.write("joined", joined)) == joined);
}

TEST_CASE("a file that is UTF-8 only in part keeps that part") {
  CHECK(read_text(Scratch().write("t", "été\n\xE9t\xE9\nété")) == "été\nété\nété");
}

TEST_CASE("a file is found under the name that another system gave it") {
  const Scratch folder;
  const fs::path file = folder.write("Tables/pie\u0300ce.csv", "");
  CHECK(locate_file(folder.path(), "tables\\pi\u00E8ce.CSV") == file);
  CHECK(locate_file("elsewhere", file.string()) == file);
  CHECK(locate_file(folder.path(), "tables/absent") == folder / "tables/absent");

  folder.write("ab", "");
  folder.write("AB", "");
  CHECK(locate_file(folder.path(), "AB") == folder / "AB");
  CHECK(locate_file(folder.path(), "Ab") == folder / "Ab");
}

TEST_CASE("what is not text is refused with its cause") {
  const Scratch folder;
  const auto faults = [&](const fs::path& file) {
    return faults_of([&] { return read_text(file); });
  };
  CHECK_THAT(faults(folder / "absent"), contains("absent: cannot read the file: No such file"));
  CHECK_THAT(faults(folder.path()), contains("Is a directory"));
  CHECK_THAT(faults(folder.write("a.csv", "PK\x03\x04")), contains("workbook"));
  CHECK_THAT(faults(folder.write("b", "first\nsec\0ond\n"s)),
             contains("b:2: the file is not text"));
  CHECK_THAT(faults(folder.write("d", "a\n\x81\x40")), contains("d:2: this line is neither"));
  CHECK_THAT(faults(folder.write("c", "\xFF\xFEodd")), contains("not text in UTF-8"));

  fs::resize_file(folder.write("huge", ""), detail::max_file_bytes + 1);
  CHECK_THAT(faults(folder / "huge"), contains("limit of 256 MiB"));
}

TEST_CASE("a write that fails leaves the old file and nothing else") {
  const Scratch folder;
  const fs::path file = folder.write("result", "old");
  CHECK_THROWS_AS(write_file(file,
                             [](std::ostream& out) {
                               out << "half" << std::flush;
                               throw std::length_error("failed");
                             }),
                  std::length_error);
  CHECK(contents(file) == "old");
  CHECK(std::distance(fs::directory_iterator(folder.path()), {}) == 1);
}

TEST_CASE("writing keeps links and permissions") {
  const Scratch folder;
  fs::create_symlink("target", folder / "link");
  write_file(folder / "link", [](std::ostream& out) { out << "first"; });
  const auto owner_only = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(folder / "target", owner_only);
  write_file(folder / "link", [](std::ostream& out) { out << "second"; });

  CHECK(fs::is_symlink(folder / "link"));
  CHECK(contents(folder / "target") == "second");
  CHECK(fs::status(folder / "target").permissions() == owner_only);
}

TEST_CASE("a full device is reported") {
  CHECK_THAT(faults_of([] { write_file("/dev/full", [](std::ostream& out) { out << "x"; }); }),
             contains("No space left"));
}

TEST_CASE("outputs are checked without being touched") {
  const Scratch folder;
  const fs::path input = folder.write("model.toml", "input");
  fs::create_symlink(input, folder / "soft");
  fs::create_hard_link(input, folder / "hard");
  const auto faults = [&](const std::vector<fs::path>& outputs) {
    return faults_of([&] { check_outputs(outputs, {input}); });
  };

  CHECK(faults({folder / "new", "/dev/null", "/dev/null"}).empty());
  CHECK_THAT(faults({folder / "soft"}), contains("is an input"));
  CHECK_THAT(faults({folder / "hard"}), contains("is an input"));
  CHECK_THAT(faults({folder / "new", folder / "./new"}), contains("two outputs"));
  CHECK_THAT(faults({folder / "no/such", folder.path()}),
             contains("No such file") && contains("Is a directory"));
  CHECK(std::distance(fs::directory_iterator(folder.path()), {}) == 3);
}

}  // namespace corbel::testing
