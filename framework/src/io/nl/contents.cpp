#include "io/nl/contents.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "io/nl/scanner.hpp"
#include "io/reading.hpp"
#include "io/text.hpp"

namespace corbel::detail::nl {
namespace {

/// Follows D. M. Gay, "Writing .nl Files": ten lines of counts, then segments in any order.
class SegmentReader {
 public:
  explicit SegmentReader(Scanner& scanner) : in_(scanner) {}

  Contents read() {
    read_header();
    while (!in_.at_end()) {
      read_segment(in_.letter());
    }
    check_complete();
    return std::move(file_);
  }

 private:
  void read_header() {
    const char format = in_.at_end() ? ' ' : in_.letter();
    if (format != 'g' && format != 'b') {
      in_.fail("this is no .nl file: one starts with 'g' for text or 'b' for binary");
    }
    const std::vector<int> options = in_.header_line(0);
    file_.options.assign(options.begin() + 1, options.begin() + 1 + std::min(options[0], 4));
    const std::vector<int> sizes = in_.header_line(3);
    in_.header_line(2);
    in_.header_line(2);
    const std::vector<int> nonlinear = in_.header_line(2);
    const int arithmetic = in_.header_line(2)[2];
    const std::vector<int> discrete = in_.header_line(2);
    const std::vector<int> nonzeros = in_.header_line(2);
    in_.header_line(2);
    const std::vector<int> common = in_.header_line(5);

    const auto defined = std::accumulate(common.begin(), common.begin() + 5, std::size_t{0});
    const std::size_t items = std::accumulate(sizes.begin(), sizes.begin() + 3, defined);
    if (items > in_.remaining()) {
      in_.fail_as_truncated("the variables and constraints that its header counts");
    }
    check_limit(items, max_nl_declarations, "variables and constraints");
    file_.start.resize(sizes[0]);
    file_.constraints.resize(sizes[1]);
    file_.objectives.resize(sizes[2]);
    file_.defined.resize(defined);
    missing_terms_ = static_cast<long long>(nonzeros[0]) + nonzeros[1];
    find_integers(nonlinear, discrete);
    if (format == 'b') {
      in_.switch_to_binary(arithmetic == 2);
    }
  }

  /// Integers come last among the variables that are nonlinear in both constraints and objectives,
  /// in constraints, in objectives, and in neither.
  void find_integers(const std::vector<int>& nonlinear, const std::vector<int>& discrete) {
    const auto variables = static_cast<long long>(file_.start.size());
    const std::pair<long long, long long> groups[] = {
        {variables, static_cast<long long>(discrete[0]) + discrete[1]},
        {nonlinear[1], discrete[4]},
        {nonlinear[0], discrete[3]},
        {nonlinear[2], discrete[2]}};
    for (const auto& [end, integers] : groups) {
      if (integers > 0) {
        if (end > variables || integers > end) {
          in_.fail("the header counts more integer variables than there are variables");
        }
        file_.integers += static_cast<int>(integers);
        file_.first_integer = static_cast<int>(end - integers);
      }
    }
  }

  void read_segment(char kind) {
    switch (kind) {
      case 'C':
        return read_expression(choose(file_.constraints, "constraint"));
      case 'O':
        return read_objective();
      case 'V':
        return read_definition();
      case 'J':
        return read_derivatives(choose(file_.constraints, "constraint"));
      case 'G':
        return read_derivatives(choose(file_.objectives, "objective"));
      case 'b':
        return read_intervals(file_.variables, file_.start.size());
      case 'r':
        return read_intervals(file_.ranges, file_.constraints.size());
      case 'x':
        return read_start();
      case 'd':
        return skip_entries(in_.count(), true);
      case 'k':
        for (int left = in_.count(); left > 0; --left) {
          in_.integer();
        }
        return;
      case 'S':
        return skip_suffix();
      case 'F':
        in_.integer();
        in_.integer();
        in_.integer();
        in_.fail("the imported function " + in_quotes(in_.name()) + " is not supported");
      case 'L':
        in_.fail("logical constraints are not supported");
      default:
        in_.fail("no segment starts with " + in_quotes({&kind, 1}));
    }
  }

  Function& choose(std::vector<Function>& functions, const char* what) {
    return functions[in_.index(functions.size(), what)];
  }

  void read_objective() {
    Function& objective = choose(file_.objectives, "objective");
    const bool maximizes = in_.integer() != 0;
    if (&objective == file_.objectives.data()) {
      file_.maximizes = maximizes;
    }
    read_expression(objective);
  }

  void read_definition() {
    const int variable = in_.index(file_.start.size() + file_.defined.size(), "defined variable");
    const int number = variable - static_cast<int>(file_.start.size());
    if (number < 0) {
      in_.fail("there is no defined variable " + std::to_string(variable));
    }
    const int terms = in_.count();
    in_.integer();
    read_terms(file_.defined[number], terms);
    read_expression(file_.defined[number]);
    file_.definition_order.push_back(number);
  }

  void read_derivatives(Function& function) {
    const int terms = in_.count();
    missing_terms_ -= terms;
    read_terms(function, terms);
  }

  void read_terms(Function& function, int terms) {
    if (!function.linear.empty()) {
      in_.fail("this linear part is given twice");
    }
    count_terms(terms);
    for (; terms > 0; --terms) {
      function.linear.push_back({read_variable(), in_.number()});
    }
  }

  int read_variable() {
    const int variable = in_.index(file_.start.size() + file_.defined.size(), "variable");
    const int defined = variable - static_cast<int>(file_.start.size());
    if (defined >= 0 && file_.defined[defined].tokens.empty()) {
      in_.fail("variable " + std::to_string(variable) + " is used before it is defined");
    }
    return variable;
  }

  void read_expression(Function& function) {
    if (!function.tokens.empty()) {
      in_.fail("this expression is given twice");
    }
    function.line = in_.line();
    std::vector<Token> tokens;
    for (long long awaited = 1; awaited > 0; awaited += tokens.back().operands - 1) {
      count_terms(1);
      tokens.push_back(read_token());
    }
    function.tokens = std::move(tokens);
  }

  Token read_token() {
    const char kind = in_.letter();
    if (kind == 'n' || kind == 'l' || kind == 's') {
      return {.number = in_.constant(kind)};
    }
    if (kind == 'v') {
      return {.variable = read_variable()};
    }
    if (kind != 'o') {
      in_.fail("expected an operator, a variable or a number, not " + in_quotes({&kind, 1}));
    }
    const int code = in_.integer();
    const Operator* operation = find_operator(code);
    if (operation == nullptr || operation->apply == nullptr) {
      const std::string name = operation != nullptr ? in_quotes(operation->name) + " " : "";
      in_.fail("the operator " + name + "(o" + std::to_string(code) + ") is not supported");
    }
    const int operands = operation->operands > 0 ? operation->operands : in_.count();
    if (operands == 0) {
      in_.fail(in_quotes(operation->name) + " has no operands");
    }
    return {operation, operation->operands == Operator::piecewise ? 2 * operands : operands};
  }

  void read_intervals(std::vector<Interval>& intervals, std::size_t count) {
    if (!intervals.empty()) {
      in_.fail("these bounds are given twice");
    }
    while (intervals.size() < count) {
      const char kind = in_.letter();
      if (kind == '5') {
        in_.fail("complementarity constraints are not supported");
      }
      if (kind < '0' || kind > '4') {
        in_.fail("the kind of a bound is 0 to 4, not " + in_quotes({&kind, 1}));
      }
      Interval interval{.line = in_.line()};
      if (kind == '0' || kind == '2' || kind == '4') {
        interval.lower = in_.bound();
      }
      if (kind == '0' || kind == '1' || kind == '4') {
        interval.upper = kind == '4' ? interval.lower : in_.bound();
      }
      intervals.push_back(interval);
    }
  }

  void read_start() {
    for (int left = in_.count(); left > 0; --left) {
      const int variable = in_.index(file_.start.size(), "variable");
      file_.start[variable] = in_.number();
    }
  }

  void skip_suffix() {
    const bool is_real = (in_.integer() & 4) != 0;
    const int entries = in_.count();
    if (const std::string name = in_.name(); name == "sosno" || name == "sos") {
      in_.fail("special ordered sets (the suffix " + in_quotes(name) + ") are not supported");
    }
    skip_entries(entries, is_real);
  }

  void skip_entries(int entries, bool is_real) {
    for (; entries > 0; --entries) {
      in_.integer();
      is_real ? in_.bound() : in_.integer();
    }
  }

  void check_complete() const {
    const auto lacks_one = [](const std::vector<Function>& functions) {
      return std::any_of(functions.begin(), functions.end(),
                         [](const Function& function) { return function.tokens.empty(); });
    };
    if (lacks_one(file_.constraints) || lacks_one(file_.objectives)) {
      in_.fail_as_truncated("every constraint and objective (C and O segments)");
    }
    if (file_.variables.size() < file_.start.size() ||
        file_.ranges.size() < file_.constraints.size()) {
      in_.fail_as_truncated("all bounds (b and r segments)");
    }
    if (missing_terms_ > 0) {
      in_.fail_as_truncated("all linear terms (J and G segments)");
    }
  }

  void count_terms(std::size_t terms) {
    terms_ += terms;
    check_limit(terms_, max_nl_terms, "operators, operands and linear terms");
  }

  void check_limit(std::size_t count, std::size_t limit, const char* what) const {
    if (count > limit) {
      in_.fail("the file has more than the limit of " + std::to_string(limit) + " " + what);
    }
  }

  Scanner& in_;
  Contents file_;
  long long missing_terms_ = 0;
  std::size_t terms_ = 0;
};

}  // namespace

Contents parse(std::string bytes, const std::string& file) {
  const std::string content =
      bytes.starts_with('b') ? std::move(bytes) : decode_text(std::move(bytes), file);
  Scanner scanner(content, file);
  return SegmentReader(scanner).read();
}

}  // namespace corbel::detail::nl
