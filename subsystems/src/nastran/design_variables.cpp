#include <fmt/core.h>

#include <algorithm>

#include "nastran/field_names.hpp"
#include "nastran/sizing.hpp"

namespace corbel::subsystems::detail {
namespace {

constexpr double no_limit = std::numeric_limits<double>::infinity();

class VariableReader {
 public:
  explicit VariableReader(const Bulk& bulk) : bulk_(bulk) {}

  DeckSizing read() {
    Numbered links;
    for (const Card* link : bulk_.variable_links) {
      faults_.attempt([&] {
        variable_card(*link, 1);
        if (!links.emplace(link->integer(1), link).second) {
          link->refuse(fmt::format("DESVAR {} is already dependent", link->integer(1)));
        }
      });
    }
    for (const auto& variable : bulk_.design_variables) {
      ++label_counts_[variable.second->text(1)];
    }
    for (const auto& variable : bulk_.design_variables) {
      if (!links.contains(variable.first)) {
        faults_.attempt([&] { add_independent(*variable.second); });
      }
    }
    faults_.throw_if_any();
    for (const auto& link : links) {
      faults_.attempt([&] { add_dependent(*link.second, links); });
    }
    faults_.throw_if_any();
    for (const Card* link : bulk_.property_links) {
      if (link->name.back() == '1') {
        faults_.attempt([&] { add_property(*link); });
      }
    }
    faults_.throw_if_any();
    return std::move(sizing_);
  }

 private:
  enum VariableField : std::size_t { initial = 2, least = 3, most = 4, discrete_values = 6 };

  const Card& variable_card(const Card& from, std::size_t field) const {
    return referred(bulk_.design_variables, from, from.integer(field), "DESVAR");
  }

  /// Labels need not be unique, and ids are.
  Bounded bounded_variable(const Card& card, const Linear& form) {
    const bool usable =
        !card.blank(1) && !parse_integer(card.text(1)) && label_counts_[card.text(1)] == 1;
    Bounded variable{usable ? std::string(card.text(1)) : std::to_string(card.integer(0)), form,
                     read_limit(card, least, -no_limit), read_limit(card, most, no_limit)};
    if (variable.lower > variable.upper) {
      card.refuse("its lower bound is above its upper bound");
    }
    sizing_.fields[{&card, initial}] = form;
    return variable;
  }

  void add_independent(const Card& card) {
    sizing_.start.push_back(card.real(initial));
    sizing_.variables.push_back(bounded_variable(card, {0, {{sizing_.variables.size(), 1}}}));
    const int list = card.integer(discrete_values, 0);
    DeckSizing::VariableList& own =
        sizing_.lists[list == 0 ? "desvar" : fmt::format("desvar_ddval_{}", list)];
    own.members.push_back(sizing_.variables.size() - 1);
    if (list != 0 && own.values.empty()) {
      own.values = listed_values(referred(bulk_.value_lists, card, list, "DDVAL"));
    }
  }

  /// Single values, and runs `A THRU B BY STEP`, which end at B itself.
  static std::vector<double> listed_values(const Card& card) {
    constexpr double longest_run = 1e5;
    std::vector<double> values;
    for (std::size_t field = 1; field < card.fields.size(); ++field) {
      if (card.text(field) == "THRU" && !values.empty() && card.text(field + 2) == "BY") {
        const double first = values.back();
        const double steps = (card.real(field + 1) - first) / card.real(field + 3);
        if (!(steps >= 0 && steps <= longest_run)) {
          card.refuse("a run needs a step that leads to its end, in 100,000 steps at most");
        }
        for (int k = 1; k < steps - 1e-6; ++k) {
          values.push_back(first + k * card.real(field + 3));
        }
        values.push_back(card.real(field + 1));
        field += 3;
      } else if (!card.blank(field)) {
        values.push_back(card.real(field));
      }
    }
    if (values.empty()) {
      card.refuse("it has no value");
    }
    return values;
  }

  void add_dependent(const Card& link, const Numbered& links) {
    for (std::size_t field = 4; field < link.fields.size(); field += 2) {
      if (links.contains(link.integer(field, 0))) {
        link.refuse(fmt::format("DESVAR {} is itself dependent", link.integer(field)));
      }
    }
    if (variable_card(link, 1).integer(discrete_values, 0) != 0) {
      link.refuse("a dependent DESVAR cannot have discrete values");
    }
    Linear form{link.real(2, 0)};
    form.add(link.real(3, 1), sum_of_pairs(link, 4, 0));
    limit(bounded_variable(variable_card(link, 1), form), link);
  }

  /// Pairs of a DESVAR and its coefficient, for which PVAL stands for the property's own value.
  Linear sum_of_pairs(const Card& card, std::size_t first, double own_value) {
    Linear form;
    for (std::size_t field = first; field < card.fields.size(); field += 2) {
      if (!card.blank(field)) {
        const Linear variable = sizing_.field(variable_card(card, field), initial);
        expansion_.count(card, variable.terms.size());
        const bool own = own_value != 0 && card.text(field + 1) == "PVAL";
        if (own) {
          sizing_.fields[{&card, field + 1}] = {own_value};  // Written back, the property changes.
        }
        form.add(own ? own_value : card.real(field + 1), variable);
      }
    }
    return form;
  }

  void add_property(const Card& link) {
    const auto [place, is_positive] = governed_field(bulk_, link);
    Linear form = sum_of_pairs(link, 8, place.first->real(place.second, 0));
    form.constant += link.real(6, 0);
    if (!sizing_.fields.emplace(place, form).second) {
      link.refuse("another card already governs that field");
    }
    const auto [lower, upper] = limits_of_link(link, is_positive);
    limit({fmt::format("{} {}", link.name, link.text(0)), form, lower, upper}, link);
  }

  void limit(const Bounded& row, const Card& card) {
    if (row.form.terms.size() > 1) {
      sizing_.side_limits.push_back(row);
    } else if (!row.form.terms.empty()) {
      const auto [position, coefficient] = *row.form.terms.begin();
      const double from = (row.lower - row.form.constant) / coefficient;
      const double to = (row.upper - row.form.constant) / coefficient;
      Bounded& variable = sizing_.variables[position];
      variable.lower = std::max(variable.lower, coefficient > 0 ? from : to);
      variable.upper = std::min(variable.upper, coefficient > 0 ? to : from);
      if (variable.lower > variable.upper) {
        card.refuse(fmt::format("its limits leave no value for DESVAR {}", variable.label));
      }
    }
  }

  const Bulk& bulk_;
  DeckSizing sizing_;
  Faults faults_;
  Expansion expansion_;
  std::map<std::string_view, int> label_counts_;
};

}  // namespace

std::vector<double> DeckSizing::values_in(const Values& found) const {
  std::vector<double> all(variables.size());
  for (const auto& [name, list] : lists) {
    const std::vector<double> numbers = found.list(name);
    for (std::size_t k = 0; k < numbers.size(); ++k) {
      all[list.members[k]] = numbers[k];
    }
  }
  return all;
}

Linear DeckSizing::field(const Card& card, std::size_t position) const {
  const auto found = fields.find({&card, position});
  return found == fields.end() ? Linear{card.real(position)} : found->second;
}

DeckSizing read_design_variables(const Bulk& bulk) { return VariableReader(bulk).read(); }

std::pair<double, double> limits_of_link(const Card& link, bool is_positive) {
  const double least = is_positive ? 1e-15 : -no_limit;
  return {std::max(read_limit(link, 4, least), least), read_limit(link, 5, no_limit)};
}

double read_limit(const Card& card, std::size_t field, double if_none) {
  const double limit = card.real(field, if_none);
  return std::abs(limit) >= 1e20 ? if_none : limit;
}

}  // namespace corbel::subsystems::detail
