#include <fmt/core.h>

#include <map>
#include <set>

#include "steel/fixtures.hpp"

namespace corbel::testing {
namespace {

using Lines = std::vector<CalculationSheet::Line>;

/// A formula with the exact values of the symbols that stand before a line.
std::string with_values(const std::string& formula, const Lines& lines, std::size_t end) {
  std::string text;
  for (std::size_t from = 0, to = 0; from < formula.size(); from = to) {
    to = std::max(from + 1, std::min(formula.find_first_of(" +-*/^(),.<>=", from), formula.size()));
    std::string word = formula.substr(from, to - from);
    for (std::size_t k = end; k-- > 0;) {
      word = lines[k].symbol == word ? fmt::format("({})", lines[k].value) : word;
    }
    text += word;
  }
  return text;
}

/// Gives the formulas of sheets to the model's own parser, which shares nothing with the codes.
class Recalculation {
 public:
  void add(const Lines& lines) {
    for (std::size_t k = 0; k < lines.size(); ++k) {
      if (lines[k].formula.empty() || ++uses_[lines[k].symbol + lines[k].formula] > 2) {
        continue;
      }
      std::string text = with_values(lines[k].formula, lines, k);
      if (const std::size_t condition = text.find(" if "); condition != std::string::npos) {
        add_conditions(text.substr(condition + 4), lines[k].formula);
        text.erase(condition);
      }
      model_.output(fmt::format("line{}", expected_.size()), formula(text));
      expected_.push_back(lines[k]);
    }
  }

  void check() const {
    const Analysis found = analyze(model_);
    REQUIRE(found.message.empty());
    for (std::size_t k = 0; k < expected_.size(); ++k) {
      CAPTURE(expected_[k].symbol, expected_[k].formula, expected_[k].numbers);
      CHECK_THAT(found.outputs[fmt::format("line{}", k)],
                 WithinRel(expected_[k].value, 1e-9) || WithinAbs(expected_[k].value, 1e-12));
    }
    for (std::size_t k = 0; k < conditions_.size(); ++k) {
      CAPTURE(conditions_[k]);
      CHECK(found.constraints[fmt::format("condition{}", k)] <= 0);
    }
  }

  [[nodiscard]] std::size_t distinct_formulas() const { return uses_.size(); }

 private:
  void add_conditions(const std::string& text, const std::string& source) {
    const std::size_t joint = text.find(" and ");
    std::string first = text.substr(0, joint);
    for (const auto& [strict, loose] :
         {std::pair(" < ", " <= "), {" > ", " >= "}, {" = ", " == "}}) {
      if (const std::size_t sign = first.find(strict); sign != std::string::npos) {
        first.replace(sign, 3, loose);
      }
    }
    model_.require(fmt::format("condition{}", conditions_.size()), relation(first));
    conditions_.push_back(source);
    if (joint != std::string::npos) {
      add_conditions(text.substr(joint + 5), source);
    }
  }

  Model model_;
  std::map<std::string, int> uses_;
  Lines expected_;
  std::vector<std::string> conditions_;
};

class RandomMembers {
 public:
  double between(double low, double high) {
    return low * std::pow(high / low, static_cast<double>(random_()) / std::mt19937::max());
  }
  bool half_the_time() { return random_() % 2 == 0; }

  SteelSection section(Shape shape) {
    const double h = between(100, 600);
    const double b =
        shape == Shape::i_shape || (shape == Shape::rectangular_hollow && half_the_time())
            ? h * between(0.3, 1)
            : h;
    const double t = h / between(shape == Shape::angle ? 6 : 12, shape == Shape::angle ? 22 : 260);
    const double flange = shape == Shape::i_shape ? b / between(8, 50) : t;
    return subsystems::detail::with_properties({"any", shape, h, b, t, flange, 1.5 * t});
  }

  Loading loading(const SteelSection& s) {
    const auto force = [&](double full) {
      return random_() % 4 == 0 ? 0 : (half_the_time() ? 355 : -355) * full * between(0.03, 0.8);
    };
    const auto diagram = [&](double full) {
      const bool is_simple = random_() % 4 == 0;
      return Diagram([ends = is_simple ? line(0, 0) : line(force(full), force(full)),
                      span = parabola(force(full))](double x) { return ends(x) + span(x); });
    };
    const bool is_bar = s.shape == Shape::angle || random_() % 8 == 0;
    return {s.h * between(2, s.h > s.b ? 400 : 80),
            is_bar ? 0U : 1U,
            force(s.area),
            diagram(s.Wel_y),
            half_the_time() ? diagram(s.Wel_z) : line(0, 0),
            {force(s.area / 4), force(s.area / 4)},
            is_bar ? 0 : std::abs(force(s.It / s.h))};
  }

 private:
  std::mt19937 random_{1};
};

TEST_CASE("each line of a sheet has the value of its formula, and meets its condition") {
  const auto name = GENERATE(DesignCode::Name::aisc360, DesignCode::Name::en1993);
  RandomMembers random;
  Recalculation again;
  for (int k = 0; k < 240; ++k) {
    const SteelSection section = random.section(static_cast<Shape>(k % 4));
    Demand demand = random.loading(section).demand();
    demand.sways = {random.half_the_time(), random.half_the_time()};
    const DesignCode code{.name = name,
                          .slenderness = 200,
                          .tension_slenderness = 300,
                          .lateral_torsional = static_cast<DesignCode::LateralTorsional>(k % 3)};
    const Checked member(code, {210000, 81000, 355}, section, demand);
    for (std::size_t kind = 0; kind < subsystems::detail::check_names.size(); ++kind) {
      again.add(member.lines(static_cast<CheckKind>(kind)));
    }
  }
  CHECK(again.distinct_formulas() > 110);
  again.check();
}

TEST_CASE("a section outside the rules fails, however small its forces") {
  const auto name = GENERATE(DesignCode::Name::aisc360, DesignCode::Name::en1993);
  const Checked girder({.name = name}, {210000, 81000, 355}, rolled(1200, 300, 6, 20, 0),
                       Loading{1000, 1, 0, parabola(1), line(0, 0), {1, 0}}.demand());
  CHECK(girder[CheckKind::coverage].utilisation > 1);
  CHECK_THAT(girder.lines(CheckKind::coverage).back().remark, contains("not covered"));
}

}  // namespace
}  // namespace corbel::testing
