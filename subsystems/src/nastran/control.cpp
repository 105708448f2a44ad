#include "nastran/control.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <sstream>

namespace corbel::subsystems::detail {
namespace {

/// Requests for output, superelements and the settings of other analyses. Nastran knows a command
/// by its first four letters.
constexpr std::string_view idle_commands =
    "ACCE AUTO DISP DLOA DSAP ECHO EDE EKE ELDA ELFO ELST ELSU ENFO ESE FORC FREQ GPFO GPKE GPSD "
    "GPST GROU LABE LINE MAXL MAXM MEFF MPCF MPFA NLPA NLST OFRE OLOA OMOD OTEM PAGE PLST POST "
    "PRES "
    "RESV SDAM SDIS SEAL SEDR SEEX SEFI SEKR SELG SELR SEMG SEMR SERE SET SETS SMET SPCF STRA STRE "
    "STRF SUBT SUPE SURF SVEC THST TSTE VECT VELO VOLU WEIG";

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
      if (is_among(solution, "3 25 63 103 SEMODES MODES MODAL NORMAL")) {
        above_.analysis = Analysis::modes;
      } else if (is_among(solution, "5 65 105 SEBUCKL BUCKLING")) {
        above_.analysis = Analysis::buckling;
      } else if (!control.sizing &&
                 !is_among(solution, "1 24 61 101 SESTATIC SESTATICS STATIC STATICS")) {
        command.refuse("only SOL 101, 103, 105 and 200 are supported");
      }
    } else if (command.name == "NASTRAN") {
      std::string settings = command.value;
      std::erase(settings, ' ');
      control.bars_have_polar_inertia |= settings.find("BARMASS=1") != std::string::npos ||
                                         settings.find("SYSTEM(398)=1") != std::string::npos;
    } else if (is_among(command.name, "ALTER MALTER COMPILE RESTART RFALTER") ||
               (command.name == "APP" && command.value.starts_with("HEAT"))) {
      command.refuse("this changes the solution sequence, and is not supported");
    }
  }

  void case_control(const Command& command) {
    if (command.is("SUBCASE") || command.is("SUBCOM")) {
      begin_subcase(command);
    } else if (auto* request = request_of(command)) {
      *request = command.request();
    } else if (command.is("TEMPERATURE")) {
      set_temperature(command);
    } else if (command.is("SUBSEQ")) {
      add_factors(command);
    } else if (command.is("DESGLB")) {
      control.global_constraints = command.request();
    } else if (command.is("DESOBJ")) {
      set_objective(command);
    } else if (command.is("ANALYSIS")) {
      set_analysis(command);
    } else if (command.is("PARAM")) {
      add_parameter(command);
    } else if (command.is("OUTPUT") || is_among(command.name.substr(0, 4), idle_commands) ||
               (command.is("DESVAR") && command.value == "ALL") ||
               (command.is("RIGID") && command.value == "LINEAR")) {
      const auto asks = [&](const char* option) {
        return command.options.find(option) != std::string::npos;
      };
      control.has_fibre_strains |= command.is("STRAIN") && asks("FIB");
      control.has_shear_in_place_of_mises |=
          command.is("STRESS") && (asks("MAXS") || asks("SHEAR"));
      control.passed_over.insert(command.name);
    } else {
      command.refuse("this case control command is not supported");
    }
  }

  void add_factors(const Command& command) {
    for (const std::string& word : words_of(command.value)) {
      const std::optional<double> factor = parse_real(word);
      if (!factor) {
        command.refuse("its factors must be numbers");
      }
      current().factors.push_back(*factor);
    }
  }

  /// In SOL 105, the first subcase and those with no METHOD are static.
  void finish(const Location& where) {
    if (control.subcases.empty()) {
      control.subcases.push_back(above_);
      control.subcases[0].where = where;
    }
    for (Control::Subcase& subcase : control.subcases) {
      if (!control.sizing && subcase.analysis == Analysis::buckling &&
          (&subcase == control.subcases.data() || !subcase.method)) {
        subcase.analysis = Analysis::statics;
      }
    }
    if (!control.sizing && above_.analysis == Analysis::buckling &&
        std::ranges::count(control.subcases, Analysis::buckling, &Control::Subcase::analysis) ==
            0) {
      throw InputError(where, "SOL 105 needs a static subcase, and then one with a METHOD");
    }
  }

 private:
  using Analysis = Control::Analysis;

  static std::vector<std::string> words_of(std::string text) {
    std::replace(text.begin(), text.end(), ',', ' ');
    std::istringstream words(text);
    return {std::istream_iterator<std::string>(words), {}};
  }

  /// Null unless the command selects a set for its subcase.
  std::optional<Control::Request>* request_of(const Command& command) {
    using Subcase = Control::Subcase;
    if (command.is("STATSUB") && command.options.starts_with("PRE")) {
      command.refuse("a preload is not supported");
    }
    for (const auto& [name, member] : {std::pair{"LOAD", &Subcase::load},
                                       {"SPC", &Subcase::supports},
                                       {"MPC", &Subcase::relations},
                                       {"METHOD", &Subcase::method},
                                       {"STATSUB", &Subcase::static_subcase},
                                       {"DESSUB", &Subcase::constraints}}) {
      if (command.is(name)) {
        return &(current().*member);
      }
    }
    return nullptr;
  }

  void set_temperature(const Command& command) {
    const std::string kind = command.options.substr(0, 3);
    if (!kind.empty() && !is_among(kind, "LOA BOT INI MAT")) {
      command.refuse("its option must be LOAD, BOTH, INITIAL or MATERIAL");
    }
    current().heats_materials |= kind != "LOA";
    if (kind != "MAT") {
      (kind == "INI" ? current().initial_temperature : current().temperature) = command.request();
    }
  }

  void set_analysis(const Command& command) {
    const std::string kind = command.value.substr(0, 4);
    const Analysis asked = kind == "STAT" ? Analysis::statics
                                          : (kind == "MODE" ? Analysis::modes : Analysis::buckling);
    if (!is_among(kind, "STAT MODE BUCK")) {
      command.refuse("only STATICS, MODES and BUCK are supported");
    }
    // Other solutions fix their analyses themselves.
    if (control.sizing && current().analysis != Analysis::combination) {
      current().analysis = asked;
    }
  }

  Control::Subcase& current() {
    return control.subcases.empty() ? above_ : control.subcases.back();
  }

  void begin_subcase(const Command& command) {
    control.subcases.push_back(above_);
    current().number = command.request().id;
    current().where = command.where;
    if (command.name.starts_with("SUBCO")) {
      current().analysis = Analysis::combination;
    }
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
    control.parameters.push_back({"PARAM", words_of(command.value), command.where});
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
  bool in_factors = false;
  bool plotting = false;
  ControlReader reader;
  for (std::size_t k = 0; k < texts.size(); ++k) {
    if (texts[k].empty()) {
      continue;
    }
    const Command command(texts[k], deck.where(deck.lines[k]));
    const bool free_text = command.is("TITLE") || command.is("SUBTITLE") || command.is("LABEL");
    if (executive || command.name == "SOL" || command.name == "NASTRAN") {
      faults.attempt([&] { reader.executive(command); });
      executive = executive && command.name != "CEND";
      continue;
    }
    // A plotting package has commands of its own.
    plotting =
        plotting && !command.is("SUBCASE") && !command.is("OUTPUT") &&
        !is_among(command.name,
                  "LOAD SPC MPC METHOD DESSUB DESGLB DESOBJ ANALYSIS TEMP STATSUB SUBCOM PARAM");
    if (continued && in_factors) {
      faults.attempt([&] { reader.add_factors({"SUBSEQ = " + texts[k], command.where}); });
    }
    in_factors = continued ? in_factors : command.is("SUBSEQ");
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
  faults.attempt([&] { reader.finish(deck.where()); });
  return reader.control;
}

}  // namespace corbel::subsystems::detail
