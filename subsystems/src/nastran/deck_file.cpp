#include "nastran/deck_file.hpp"

namespace corbel::subsystems::detail {
namespace {

void weigh_conditional_cards(const Control& control, Bulk& bulk) {
  const auto any_subcase = [&](auto&& holds) {
    return std::ranges::any_of(control.subcases, holds);
  };
  const auto has = [&](Control::Analysis kind) {
    return any_subcase([&](const Control::Subcase& subcase) { return subcase.analysis == kind; });
  };
  bool is_reduced = false;
  for (const Card* card : bulk.conditional) {
    if (card->name == "SUPORT" && has(Control::Analysis::statics)) {
      card->refuse("in statics it holds the structure, which is not supported; use SPC");
    }
    if (card->name.starts_with("MATT") &&
        any_subcase([](const Control::Subcase& subcase) { return subcase.heats_materials; })) {
      card->refuse("materials that depend on the temperature are not supported");
    }
    const bool reduces = is_among(card->name, "ASET ASET1 OMIT OMIT1") &&
                         (has(Control::Analysis::modes) || has(Control::Analysis::buckling));
    if (!reduces) {
      bulk.passed_over.insert(card->name);
    } else if (!std::exchange(is_reduced, true)) {
      bulk.notes.push_back(
          {card->where, card->name + " is not applied: the modes are those of the whole model, "
                                     "where Nastran's reduced ones are higher"});
    }
  }
}

}  // namespace

DeckFile::DeckFile(const std::filesystem::path& file, Use use) : deck(read_deck(file)) {
  Faults faults;
  control = read_control(deck, faults);
  control.sizing = control.sizing && use == Use::as_written;
  bulk = sort_cards(deck, control, faults);
  faults.throw_if_any();
  weigh_conditional_cards(control, bulk);
  subcases = read_subcases(control, bulk, faults);
  faults.throw_if_any();
}

std::vector<Diagnostic> DeckFile::notes(const std::set<std::string>& also_idle) const {
  std::vector<Diagnostic> all = bulk.notes;
  std::vector<std::string> names;
  std::ranges::set_union(bulk.passed_over, also_idle, std::back_inserter(names));
  if (!names.empty()) {
    all.push_back(
        {deck.where(), "passed over, as they change nothing: " + listed(names, names.size())});
  }
  return all;
}

}  // namespace corbel::subsystems::detail
