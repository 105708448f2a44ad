#include "nastran/control.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

namespace corbel::subsystems::detail {
namespace {

/// Requests for output, superelements and the settings of other analyses. Nastran knows a command
/// by its first four letters.
constexpr std::string_view idle_commands =
    "ACCE AUTO DISP DSAP ECHO EDE EKE ELDA ELFO ELST ELSU ENFO ESE FORC GPFO GPKE GPSD GPST GROU "
    "LABE LINE MAXL MAXM MEFF METH MPCF NLST OLOA PAGE POST PRES RESV SDIS SEAL SEDR SEEX SEFI "
    "SEKR SELG SELR SEMG SEMR SERE SET SETS SMET SPCF STRA STRE STRF SUBT SUPE SURF SVEC VECT "
    "VELO VOLU WEIG";

/// `NAME(OPTIONS) = VALUE`, where all but the name may be missing.
struct Command {
  std::string name;
  std::string options;
  std::string value;
  Location where;

  Command(std::string_view text, Location place) : where(std::move(place)) {
    name = text.substr(0, text.find_first_of(" (=,"));
    std::string_view rest = trimmed(text.substr(name.size()));
    if (const std::size_t close = rest.find(')'); rest.starts_with('(') && close < rest.size()) {
      options = trimmed(rest.substr(1, close - 1));
      rest = trimmed(rest.substr(close + 1));
    }
    value = trimmed(rest.starts_with('=') ? rest.substr(1) : rest);
  }

  /// Whether it is this command, in full or cut to no fewer than four letters.
  [[nodiscard]] bool is(std::string_view full) const {
    return full.starts_with(name) && name.size() >= std::min<std::size_t>(4, full.size());
  }

  [[noreturn]] void refuse(std::string_view problem) const {
    throw InputError(
        where, fmt::format("{}{} {}: {}", name, options.empty() ? "" : "(" + options + ")", value,
                           problem));
  }

  [[nodiscard]] Control::Request request() const {
    const std::optional<int> id = parse_integer(value);
    if (!id) {
      refuse("a whole number is needed here");
    }
    return {*id, where};
  }
};

class ControlReader {
 public:
  Control control;

  void executive(const Command& command) {
    if (command.name == "SOL") {
      const std::string solution = command.value.substr(0, command.value.find_first_of(" ,"));
      control.sizing = is_among(solution, "200 DESOPT");
      if (!control.sizing && !is_among(solution, "1 24 61 101 SESTATIC SESTATICS STATIC STATICS")) {
        command.refuse("only linear statics (SOL 101) and sizing (SOL 200) are supported");
      }
    } else if (is_among(command.name, "ALTER MALTER COMPILE RESTART RFALTER") ||
               (command.name == "APP" && command.value.starts_with("HEAT"))) {
      command.refuse("this changes the solution sequence, and is not supported");
    }
  }

  void case_control(const Command& command) {
    if (command.is("SUBCASE")) {
      begin_subcase(command);
    } else if (command.name == "LOAD") {
      current().load = command.request();
    } else if (command.name == "SPC") {
      current().supports = command.request();
    } else if (command.is("DESSUB")) {
      current().constraints = command.request();
    } else if (command.is("DESGLB")) {
      control.global_constraints = command.request();
    } else if (command.is("DESOBJ")) {
      set_objective(command);
    } else if (command.is("ANALYSIS")) {
      if (!command.value.starts_with("STAT")) {
        command.refuse("only STATICS is supported");
      }
    } else if (command.is("PARAM")) {
      add_parameter(command);
    } else if (command.is("OUTPUT") || is_among(command.name.substr(0, 4), idle_commands) ||
               (command.is("DESVAR") && command.value == "ALL")) {
      control.passed_over.insert(command.name);
    } else {
      command.refuse("this case control command is not supported");
    }
  }

  void finish() {
    if (control.subcases.empty()) {
      control.subcases.push_back(above_);
    }
  }

 private:
  Control::Subcase& current() {
    return control.subcases.empty() ? above_ : control.subcases.back();
  }

  void begin_subcase(const Command& command) {
    control.subcases.push_back(above_);
    current().number = command.request().id;
    if (!numbers_.insert(current().number).second) {
      command.refuse("duplicate subcase number");
    }
  }

  void set_objective(const Command& command) {
    if (control.objective && control.objective->id != command.request().id) {
      command.refuse("there can be only one objective");
    }
    const bool repeated = control.objective.has_value();
    control.objective = command.request();
    control.maximize = command.options.starts_with("MAX");
    control.objective_subcase = repeated || control.subcases.empty()
                                    ? std::nullopt
                                    : std::optional(control.subcases.size() - 1);
  }

  void add_parameter(const Command& command) {
    std::string text = command.value;
    std::replace(text.begin(), text.end(), ',', ' ');
    Card card{.name = "PARAM", .where = command.where};
    std::istringstream words(text);
    for (std::string word; words >> word;) {
      card.fields.push_back(word);
    }
    if (card.text(0) == "WTMASS" && !control.subcases.empty()) {
      card.refuse("one value must serve all subcases");
    }
    control.parameters.push_back(card);
  }

  Control::Subcase above_;
  std::set<int> numbers_;
};

}  // namespace

Control read_control(const Deck& deck, Faults& faults) {
  std::vector<std::string> texts;
  for (std::size_t k = 0; k + 1 < deck.first_bulk_line; ++k) {
    texts.emplace_back(trimmed(statement(deck.lines[k].text).substr(0, 80)));
  }
  const auto end_of_executive = std::find(texts.begin(), texts.end(), "CEND");
  bool executive = end_of_executive != texts.end();
  bool continued = false;
  bool plotting = false;
  ControlReader reader;
  for (std::size_t k = 0; k < texts.size(); ++k) {
    if (texts[k].empty()) {
      continue;
    }
    const Command command(texts[k], deck.where(deck.lines[k]));
    const bool free_text = command.is("TITLE") || command.is("SUBTITLE") || command.is("LABEL");
    if (executive || command.name == "SOL") {
      faults.attempt([&] { reader.executive(command); });
      executive = executive && command.name != "CEND";
      continue;
    }
    // A plotting package has commands of its own.
    plotting = plotting && !command.is("SUBCASE") && !is_among(command.name, "LOAD SPC");
    if (!continued && !plotting && !command.is("TITLE")) {
      faults.attempt([&] { reader.case_control(command); });
    }
    if (command.is("TITLE") && reader.control.title.empty()) {
      const std::string_view line = deck.lines[k].text;
      const std::string_view title = line.substr(line.find('=') + 1);
      reader.control.title =
          trimmed(title.substr(0, std::min(title.find('$'), title.find("    "))));
    }
    plotting = plotting || (command.is("OUTPUT") && !command.options.empty());
    continued = !free_text && !command.is("PARAM") && texts[k].ends_with(',');
  }
  reader.finish();
  return reader.control;
}

}  // namespace corbel::subsystems::detail
