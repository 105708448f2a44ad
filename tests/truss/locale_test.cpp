#include <algorithm>
#include <locale>
#include <sstream>

#include "corbel/ampl.hpp"
#include "corbel/check.hpp"
#include "corbel/report.hpp"
#include "corbel/study.hpp"
#include "truss/fixtures.hpp"

namespace corbel::testing {
namespace {

/// While it lives, streams write 1234.5 as 1.2.3.4,5, so that even a small count would show it.
class ForeignLocale {
 public:
  ForeignLocale() : before_(std::locale::global({std::locale::classic(), new Marks})) {}
  ForeignLocale(const ForeignLocale&) = delete;
  ForeignLocale& operator=(const ForeignLocale&) = delete;
  ~ForeignLocale() { std::locale::global(before_); }

 private:
  struct Marks : std::numpunct<char> {
    [[nodiscard]] char do_decimal_point() const override { return ','; }
    [[nodiscard]] char do_thousands_sep() const override { return '.'; }
    [[nodiscard]] std::string do_grouping() const override { return "\1"; }
  };

  std::locale before_;
};

/// Reads a file of each format, and gives all that can be written from it.
std::string everything_written() {
  std::ostringstream out;
  for (const std::string name :
       {"examples/trusses/footbridge/model.toml", "examples/trusses/bracket/bracket.bdf",
        "examples/adapted.qps", "tests/compatibility/format1/line.nl"}) {
    const Model model = load_truss(source_file(name));
    Options options = model.options();
    options.observer = iteration_table(out);
    Result result = solve(model, options);
    result.seconds = 1.5;
    const Findings findings = check(model);
    const std::vector<TrussResult> trusses = truss_results(model, result);
    out << result << findings;
    write_dot(out, findings);
    write_json(out, result);
    write_report(out, model, result, drawings(trusses));
    if (name.ends_with(".toml")) {
      write_schedule(out, trusses);
      write_vtk(out, trusses);
    } else if (name.ends_with(".bdf")) {
      write_deck(out, model, result);
    } else if (name.ends_with(".nl")) {
      write_sol(out, model, result);
    }
  }
  const Scratch folder;
  run_study(load_study(source_file("tests/compatibility/format1/study.toml")), folder.path());
  return out.str() + contents(folder / "results.csv");
}

TEST_CASE("the program's locale changes nothing that is read or written") {
  const std::string plain = everything_written();
  std::string foreign;
  {
    const ForeignLocale locale;
    foreign = everything_written();
  }
  const auto same = std::mismatch(plain.begin(), plain.end(), foreign.begin(), foreign.end());
  CHECK(std::string(same.first, plain.end()).substr(0, 80) ==
        std::string(same.second, foreign.end()).substr(0, 80));
}

}  // namespace
}  // namespace corbel::testing
