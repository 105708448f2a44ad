#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <set>

#include "io/qps/cards.hpp"
#include "io/qps/qps.hpp"
#include "io/text.hpp"

namespace corbel::detail {
namespace {

constexpr double mps_infinity = std::numeric_limits<double>::infinity();

/// PuLP states the sense in a comment among the first lines alone: `*SENSE:Maximize`.
bool is_marked_as_maximum(std::string_view text) {
  for (text = trimmed(text); text.starts_with('*');) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    std::string line = lower_case(text.substr(0, end));
    std::erase(line, ' ');
    if (line.starts_with("*sense:max")) {
      return true;
    }
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return false;
}

class QpsParser {
 public:
  QpsParser(MpsCards cards, bool maximizes) : cards_(std::move(cards)) {
    file_.maximizes = maximizes;
  }

  QpsFile parse() {
    while (cards_.next()) {
      const std::string word = lower_case(field(0));
      if (word == "endata" && count() == 1) {
        return finish();
      }
      if (cards_.is_indented() || !start_section(word)) {
        (this->*read_)();
      }
    }
    cards_.fail("the file ends without ENDATA, so it may be cut short");
  }

 private:
  using Reader = void (QpsParser::*)();
  using Names = std::map<std::string_view, std::size_t>;

  struct Row {
    std::string_view name{};
    char type = 'n';
    std::optional<double> side{};
    std::optional<double> range{};
  };
  struct Column {
    bool has_lower = false;
    int bound_line = 0;
  };
  /// The two entries of QMATRIX on either side of its diagonal.
  struct Mirrored {
    Location where{};
    double upper = 0;
    double lower = 0;
  };

  [[nodiscard]] std::size_t count() const { return cards_.fields().size(); }
  [[nodiscard]] std::string_view field(std::size_t k) const { return cards_.fields()[k]; }

  void expect(bool holds, const std::string& form) const {
    if (!holds) {
      cards_.fail("expected " + form);
    }
  }

  [[nodiscard]] std::size_t find(const Names& names, std::size_t k, const char* section) const {
    const auto found = names.find(field(k));
    if (found == names.end()) {
      cards_.fail(in_quotes(field(k)) + " is not declared in " + section);
    }
    return found->second;
  }

  bool start_section(const std::string& word) {
    static const std::map<std::string, Reader> sections{
        {"rows", &QpsParser::read_row},         {"columns", &QpsParser::read_column},
        {"rhs", &QpsParser::read_side},         {"ranges", &QpsParser::read_side},
        {"bounds", &QpsParser::read_bound},     {"quadobj", &QpsParser::read_hessian},
        {"qmatrix", &QpsParser::read_hessian},  {"qsection", &QpsParser::read_hessian},
        {"objsense", &QpsParser::read_sense},   {"objsens", &QpsParser::read_sense},
        {"objname", &QpsParser::read_objective}};
    if (word == "name" && (section_.empty() || (section_.starts_with("obj") && rows_.empty()))) {
      section_.clear();
      read_ = &QpsParser::read_nothing;
      file_.title = cards_.after_first_field();
      return true;
    }
    if (word == "qcmatrix" || (word == "qsection" && count() > 1 && field(1) != objective_)) {
      cards_.fail("quadratic constraints (" + in_quotes(field(0)) + ") are not supported");
    }
    const auto found = sections.find(word);
    if (found == sections.end() && count() == 1 && !section_.starts_with("obj")) {
      cards_.fail("the section " + in_quotes(field(0)) + " is not supported");
    }
    if (found == sections.end() || count() > 2) {
      return false;
    }
    section_ = word;
    read_ = found->second;
    if (count() == 2 && word.starts_with("obj")) {
      (this->*read_)();
    }
    return true;
  }

  void read_nothing() { expect(false, "a section such as NAME or ROWS, from the first column"); }

  void read_sense() {
    const std::string word = lower_case(cards_.fields().back());
    expect(word == "max" || word == "maximize" || word == "min" || word == "minimize",
           "MAX or MIN");
    file_.maximizes = word[1] == 'a';
  }

  void read_objective() {
    expect(rows_.empty(), "OBJNAME before ROWS");
    objective_ = cards_.fields().back();
  }

  void read_row() {
    const std::string type = lower_case(field(0));
    expect(count() == 2 && type.size() == 1 && type.find_first_of("nelg") == 0,
           "a row's type (N, E, L or G) and its name");
    if (!row_names_.emplace(field(1), rows_.size()).second) {
      cards_.fail("the row " + in_quotes(field(1)) + " is declared twice");
    }
    rows_.push_back({field(1), type[0]});
    if (type == "n" && objective_.empty()) {
      objective_ = field(1);
    }
  }

  void read_column() {
    if (count() > 1 && lower_case(field(1)) == "'marker'") {
      cards_.fail("integer variables (MARKER " + in_quotes(field(0)) + ") are not supported");
    }
    expect(count() == 3 || count() == 5, "a column's name, then one or two rows with their values");
    const auto [place, is_new] = column_names_.emplace(field(0), columns_.size());
    if (is_new) {
      columns_.emplace_back();
      file_.columns.emplace_back(field(0));
      file_.program.cost.push_back(0);
      file_.program.lower.push_back(0);
      file_.program.upper.push_back(mps_infinity);
    }
    for (std::size_t k = 1; k < count(); k += 2) {
      const std::size_t row = find(row_names_, k, "ROWS");
      if (!matrix_.emplace(std::pair(row, place->second), cards_.number(k + 1)).second) {
        cards_.fail(in_quotes(field(0)) + " has a second entry in row " + in_quotes(field(k)));
      }
    }
  }

  /// A file may hold several sets of sides, ranges or bounds, of which the first counts.
  bool is_first_set(std::string_view name) {
    const std::string_view first = first_sets_.emplace(section_, name).first->second;
    if (name != first && noted_sections_.insert(section_).second) {
      file_.notes.push_back({cards_.where(), "only the section's first set, " + in_quotes(first) +
                                                 ", is used, and not " + in_quotes(name)});
    }
    return name == first;
  }

  void read_side() {
    expect(count() >= 2 && count() <= 5, "a set's name, then one or two rows with their values");
    const std::size_t named = count() % 2;
    const bool is_used = named == 0 || is_first_set(field(0));
    for (std::size_t k = named; k < count(); k += 2) {
      Row& row = rows_[find(row_names_, k, "ROWS")];
      const double value = row.type == 'n' ? cards_.number(k + 1) : cards_.bound(k + 1);
      std::optional<double>& slot = section_ == "rhs" ? row.side : row.range;
      if (is_used && std::exchange(slot, value)) {
        cards_.fail("the row " + in_quotes(row.name) + " is given a second value");
      }
    }
  }

  void read_bound() {
    const std::string type = lower_case(field(0));
    if (type == "bv" || type == "li" || type == "ui" || type == "sc" || type == "si") {
      cards_.fail("integer and semi-continuous variables (bound type " + in_quotes(field(0)) +
                  ") are not supported");
    }
    const bool has_value = type == "lo" || type == "up" || type == "fx";
    expect((has_value || type == "fr" || type == "mi" || type == "pl") &&
               count() >= (has_value ? 3 : 2) && count() <= 4,
           "a bound's type (LO, UP, FX, FR, MI or PL), its set, its column and its value");
    const bool named =
        count() == 4 || (count() == 3 && !has_value && column_names_.contains(field(2)));
    const std::size_t j = find(column_names_, named ? 2 : 1, "COLUMNS");
    const double value = has_value ? cards_.bound(count() - 1) : mps_infinity;
    if (named && !is_first_set(field(1))) {
      return;
    }
    columns_[j].bound_line = cards_.where().line;
    if (type != "up" && type != "pl") {
      columns_[j].has_lower = true;
      file_.program.lower[j] = has_value ? value : -mps_infinity;
    }
    if (type != "lo" && type != "mi") {
      file_.program.upper[j] = value;
    }
  }

  /// QMATRIX holds both triangles, and the other sections one.
  void read_hessian() {
    expect(count() == 3 || count() == 5, "two columns and a value");
    const std::size_t i = find(column_names_, 0, "COLUMNS");
    for (std::size_t k = 1; k < count(); k += 2) {
      const std::size_t j = find(column_names_, k, "COLUMNS");
      const bool whole = section_ == "qmatrix";
      if (!hessian_places_.emplace(whole ? i : std::min(i, j), whole ? j : std::max(i, j)).second) {
        cards_.fail(in_quotes(field(0)) + " and " + in_quotes(field(k)) + " have a second entry" +
                    (whole ? "" : "; a matrix with both triangles belongs in QMATRIX"));
      }
      if (whole && i != j) {
        Mirrored& pair =
            mirrored_.try_emplace(std::minmax(i, j), Mirrored{cards_.where()}).first->second;
        (i < j ? pair.upper : pair.lower) = cards_.number(k + 1);
      }
      file_.program.hessian.push_back({i, j, cards_.number(k + 1) / (whole && i != j ? 2 : 1)});
    }
  }

  void check_symmetry() const {
    for (const auto& [place, pair] : mirrored_) {
      if (std::abs(pair.upper - pair.lower) > 1e-9 * std::abs(pair.upper + pair.lower)) {
        throw InputError(pair.where, "QMATRIX must be symmetric, but the entries of " +
                                         in_quotes(file_.columns[place.first]) + " and " +
                                         in_quotes(file_.columns[place.second]) +
                                         " differ; one triangle belongs in QUADOBJ");
      }
    }
  }

  void finish_bounds() {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      double& lower = file_.program.lower[j];
      const double upper = file_.program.upper[j];
      const Location where{cards_.where().file, columns_[j].bound_line};
      if (upper < 0 && !columns_[j].has_lower) {
        lower = -mps_infinity;
        file_.notes.push_back({where, in_quotes(file_.columns[j]) +
                                          " has a negative upper bound, " +
                                          "so it does not get the lower bound 0"});
      }
      if (lower > upper || lower == mps_infinity || upper == -mps_infinity) {
        throw InputError(where,
                         "no value lies within the bounds of " + in_quotes(file_.columns[j]));
      }
    }
  }

  /// False for a row that limits nothing.
  bool finish_row(const Row& row) {
    const double side = row.side.value_or(0);
    const double width = std::abs(row.range.value_or(row.type == 'e' ? 0 : mps_infinity));
    const bool from_below = row.type == 'g' || (row.type == 'e' && row.range.value_or(0) >= 0);
    if (row.type == 'n' || (row.type != 'e' && side == (from_below ? -1 : 1) * mps_infinity)) {
      return false;
    }
    if (std::isinf(side)) {
      cards_.fail("the row " + in_quotes(row.name) + " cannot reach its infinite right-hand side");
    }
    file_.rows.emplace_back(row.name);
    file_.program.row_lower.push_back(from_below ? side : side - width);
    file_.program.row_upper.push_back(from_below ? side + width : side);
    return true;
  }

  QpsFile finish() {
    expect(!columns_.empty(), "at least one variable in COLUMNS");
    expect(objective_.empty() ||
               (row_names_.contains(objective_) && rows_[row_names_[objective_]].type == 'n'),
           "OBJNAME to name a row of type N");
    check_symmetry();
    finish_bounds();
    auto entry = matrix_.begin();
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const bool is_objective = rows_[i].name == objective_;
      const bool is_kept = finish_row(rows_[i]);
      file_.constant -= is_objective ? rows_[i].side.value_or(0) : 0;
      for (; entry != matrix_.end() && entry->first.first == i; ++entry) {
        if (is_objective) {
          file_.program.cost[entry->first.second] = entry->second;
        } else if (is_kept) {
          file_.program.matrix.push_back(
              {file_.rows.size() - 1, entry->first.second, entry->second});
        }
      }
    }
    return std::move(file_);
  }

  MpsCards cards_;
  QpsFile file_;
  std::string section_;
  Reader read_ = &QpsParser::read_nothing;
  std::string_view objective_;
  std::vector<Row> rows_;
  std::vector<Column> columns_;
  Names row_names_;
  Names column_names_;
  std::map<std::pair<std::size_t, std::size_t>, double> matrix_;
  std::set<std::pair<std::size_t, std::size_t>> hessian_places_;
  std::map<std::pair<std::size_t, std::size_t>, Mirrored> mirrored_;
  std::map<std::string, std::string_view> first_sets_;
  std::set<std::string> noted_sections_;
};

}  // namespace

QpsFile parse_qps(std::string_view text, const std::string& file) {
  if (static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n')) > max_qps_lines) {
    throw InputError(Location{file},
                     "the file has more lines than the limit of " + std::to_string(max_qps_lines));
  }
  try {
    return QpsParser({text, file, MpsCards::Format::free}, is_marked_as_maximum(text)).parse();
  } catch (const InputError& as_free) {
    try {
      return QpsParser({text, file, MpsCards::Format::fixed}, is_marked_as_maximum(text)).parse();
    } catch (const InputError& as_fixed) {
      // The format that got further is the file's.
      const bool is_fixed = as_fixed.faults()[0].where.line > as_free.faults()[0].where.line;
      throw InputError((is_fixed ? as_fixed : as_free).faults());
    }
  }
}

}  // namespace corbel::detail
