#include "nastran/bulk.hpp"

#include <fmt/core.h>

#include <utility>

#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

constexpr std::string_view load_cards =
    "FORCE FORCE1 FORCE2 GRAV SPCD MOMENT MOMENT1 MOMENT2 PLOAD PLOAD1 PLOAD2 PLOAD4 PLOADX1 "
    "RFORCE RFORCE1 SLOAD ACCEL ACCEL1 QVOL QVECT QHBDY QBDY1 QBDY2 QBDY3";

/// Cards that cannot change linear statics, or that act only through an element or a case control
/// command which is itself refused.
constexpr std::string_view idle_cards =
    "ASET ASET1 BSET BSET1 CSET CSET1 OMIT OMIT1 QSET QSET1 USET USET1 SEQGP SPOINT SESET SEQSET "
    "SEQSET1 SENQSET SEELT PLOTEL DEBUG ECHOON ECHOOFF MDLPRM SET1 SET3 DOPTPRM DSCREEN DEQATN "
    "DTABLE DDVAL EIGB EIGC EIGR EIGRL FREQ FREQ1 FREQ2 NLPARM TSTEP TSTEPNL DAREA DELAY DLOAD "
    "DPHASE RLOAD1 RLOAD2 TLOAD1 TLOAD2 LSEQ TABDMP1 TABLED1 TABLED2 TABLED3 TABLED4 TABLEM1 "
    "TABLEM2 TABLEM3 TABLEM4 TABLES1 TEMP TEMPD TEMPRB DEFORM MPC MPCADD SUPORT1 NSM NSM1 NSMADD "
    "NSML NSML1 MAT2 MAT4 MAT5 MAT8 MAT9 MATS1 MATT1 PBAR PBARL PBEAM PBEAML PBUSH PCOMP PDAMP "
    "PELAS PMASS PSHEAR PSHELL PSOLID PVISC CDAMP1 CDAMP2 CVISC";

constexpr std::string_view design_cards =
    "DESVAR DLINK DVPREL1 DVCREL1 DRESP1 DRESP2 DRESP3 DCONSTR DCONADD DVPREL2 DVCREL2 DVMREL1 "
    "DVMREL2 DVGRID DVSHAP DVBSHAP";

void add_numbered(Numbered& cards, const Card& card, std::size_t field = 0) {
  const auto [entry, is_new] = cards.emplace(card.integer(field), &card);
  if (!is_new) {
    const Card& first = *entry->second;
    card.refuse(fmt::format("duplicate id; {} has it at {}:{}", first.name, first.where.file,
                            first.where.line));
  }
}

void read_parameter(const Card& card, Bulk& bulk) {
  const std::string_view name = card.text(0);
  const std::string_view value = card.text(1);
  if (name == "WTMASS") {
    bulk.mass_factor = card.real(1);
  } else if ((name == "INREL" && parse_real(value) != 0) || (name == "HEATSTAT" && value != "NO") ||
             (is_among(name, "CK1 CK2 CK3 CM1 CM2 CP1 CP2") && parse_real(value) != 1)) {
    card.refuse("this parameter changes the answer, and is not supported");
  } else {
    bulk.passed_over.insert("PARAM");
  }
}

void sort_design_card(const Card& card, Bulk& bulk) {
  const std::string& name = card.name;
  if (name == "DESVAR") {
    add_numbered(bulk.design_variables, card);
  } else if (name == "DLINK") {
    bulk.variable_links.push_back(&card);
  } else if (name == "DVPREL1" || name == "DVCREL1") {
    bulk.property_links.push_back(&card);
  } else if (name.starts_with("DRESP")) {
    add_numbered(bulk.responses, card);
  } else if (name == "DCONSTR") {
    bulk.constraints[card.integer(0)].push_back(&card);
  } else if (name == "DCONADD") {
    bulk.constraint_unions[card.integer(0)].push_back(&card);
  } else {
    card.refuse("this card is not supported; DVPREL1 and DVCREL1 are");
  }
}

void sort_card(const Card& card, bool sizing, Bulk& bulk) {
  const std::string& name = card.name;
  if (name == "GRID") {
    add_numbered(bulk.grids, card);
  } else if (name == "CROD" || name == "CONROD" || name == "CTUBE") {
    add_numbered(bulk.rods, card);
  } else if (name == "PROD" || name == "PTUBE") {
    add_numbered(bulk.properties, card);
  } else if (name == "MAT1") {
    add_numbered(bulk.materials, card);
  } else if (name == "SPC" || name == "SPC1") {
    bulk.supports[card.integer(0)].push_back(&card);
  } else if (name == "SPCADD") {
    bulk.support_unions[card.integer(0)].push_back(&card);
  } else if (is_among(name, load_cards)) {
    bulk.loads[card.integer(0)].push_back(&card);
  } else if (name == "LOAD") {
    add_numbered(bulk.load_sums, card);
  } else if (name == "GRDSET") {
    if (std::exchange(bulk.grid_defaults, &card) != nullptr) {
      card.refuse("a deck can have only one");
    }
  } else if (is_among(name, "CORD1R CORD1C CORD1S CORD2R CORD2C CORD2S")) {
    add_numbered(bulk.frames, card);
    if (name[4] == '1' && !card.blank(4)) {
      add_numbered(bulk.frames, card, 4);
    }
  } else if (name == "RBAR" || name == "RBE2") {
    bulk.rigid_links.push_back(&card);
  } else if (is_among(name, "CONM1 CONM2 CMASS1 CMASS2 CMASS3 CMASS4")) {
    bulk.point_masses.push_back(&card);
  } else if (name == "PARAM") {
    read_parameter(card, bulk);
  } else if (sizing && is_among(name, design_cards)) {
    sort_design_card(card, bulk);
  } else if (is_among(name, idle_cards) || is_among(name, design_cards)) {
    bulk.passed_over.insert(name);
  } else {
    card.refuse("this card is not supported");
  }
}

}  // namespace

Bulk sort_cards(const Deck& deck, const Control& control, Faults& faults) {
  Bulk bulk;
  bulk.passed_over = control.passed_over;
  // A thousand shells are one fault.
  std::map<std::string, int> refusals;
  for (const std::vector<Card>* cards : {&deck.cards, &control.parameters}) {
    for (const Card& card : *cards) {
      int& refused = refusals[card.name];
      if (refused < 3) {
        ++refused;
        faults.attempt([&] {
          sort_card(card, control.sizing, bulk);
          --refused;
        });
      }
    }
  }
  return bulk;
}

const Card& referred(const Numbered& cards, const Card& from, int id, std::string_view kind) {
  const auto found = cards.find(id);
  if (found == cards.end()) {
    from.refuse(fmt::format("{} {} is missing", kind, id));
  }
  return *found->second;
}

std::vector<const Card*> selected(const Sets& sets, const Sets& unions,
                                  const Control::Request& request, std::string_view kind) {
  std::map<int, Location> parts{{request.id, request.where}};
  if (const auto found = unions.find(request.id); found != unions.end()) {
    parts.clear();
    for (const Card* card : found->second) {
      for (const int id : number_list(*card, 1, {})) {
        parts.emplace(id, card->where);
      }
    }
  }
  std::vector<const Card*> cards;
  for (const auto& [id, where] : parts) {
    const auto set = sets.find(id);
    if (set == sets.end()) {
      throw InputError(where, fmt::format("there is no {} card of set {}", kind, id));
    }
    cards.insert(cards.end(), set->second.begin(), set->second.end());
  }
  return cards;
}

std::vector<int> number_list(const Card& card, std::size_t first, const Numbered& existing) {
  std::vector<int> numbers;
  Expansion expansion;
  for (std::size_t field = first; field < card.fields.size(); ++field) {
    if (card.text(field + 1) == "THRU" && !existing.empty()) {
      const int last = card.integer(field + 2);
      if (last < card.integer(field)) {
        card.refuse("THRU must run upwards");
      }
      for (auto entry = existing.lower_bound(card.integer(field));
           entry != existing.end() && entry->first <= last; ++entry) {
        expansion.count(card, 1);
        numbers.push_back(entry->first);
      }
      field += 2;
    } else if (card.integer(field, 0) != 0) {
      numbers.push_back(card.integer(field));
    }
  }
  return numbers;
}

void Expansion::count(const Card& card, std::size_t entries) {
  total_ += entries;
  if (total_ > max_deck_expansion) {
    card.refuse(
        fmt::format("the deck's sets grow past the limit of {} entries", max_deck_expansion));
  }
}

}  // namespace corbel::subsystems::detail
