#include "nastran/card_table.hpp"

#include <array>
#include <unordered_map>

namespace corbel::subsystems::detail {
namespace {

struct CardRow {
  std::string_view names;
  CardRole role;
  std::size_t fields = 0;
};

using enum CardRole;

// The lengths are those of MSC Nastran's Quick Reference Guide.
constexpr auto card_rows = std::to_array<CardRow>({
    {"GRID", grid, 8},
    {"CORD1R CORD1C CORD1S", frame, 8},
    {"CORD2R CORD2C CORD2S", frame, 11},
    {"GRDSET BAROR BEAMOR", defaults, 8},
    {"CROD CTUBE CONROD", rod, 8},
    {"CBAR", bar, 16},
    {"CBEAM", bar, 18},
    {"CQUAD4 CQUADR", surface, 14},
    {"CTRIA3 CTRIAR", surface, 13},
    {"CSHEAR", surface, 6},
    {"CELAS1", spring, 6},
    {"CELAS2", spring, 8},
    {"CBUSH", spring, 13},
    {"CONM1", point_mass, 24},
    {"CONM2", point_mass, 14},
    {"CMASS1 CMASS2", point_mass, 6},
    {"RBAR", rigid, 9},
    {"RROD", rigid, 7},
    {"RBE2 RBE3", rigid},
    {"PROD PTUBE PSHEAR", property, 6},
    {"PBAR", property, 19},
    {"PSHELL", property, 11},
    {"PBARL PBEAM PBEAML PBUSH PCOMP PCOMPG", property},
    {"PELAS PMASS", scalar_property, 8},
    {"MAT1", material, 12},
    {"MAT2", material, 17},
    {"MAT8", material, 19},
    {"SPC", support, 7},
    {"SPC1", support},
    {"SPCADD", support_union},
    {"MPC", relation},
    {"MPCADD", relation_union},
    {"FORCE MOMENT FORCE2 MOMENT2 GRAV SPCD DAREA", load, 7},
    {"FORCE1 MOMENT1", load, 5},
    {"PLOAD", load, 6},
    {"PLOAD1", load, 8},
    {"PLOAD4", load, 14},
    {"RFORCE", load, 11},
    {"PLOAD2 PLOADX1 RFORCE1 SLOAD ACCEL ACCEL1 QVOL QVECT QHBDY QBDY1 QBDY2 QBDY3", load},
    {"LOAD", load_sum},
    {"TEMP", temperature, 7},
    {"TEMPD", temperature, 8},
    {"TEMPRB TEMPP1 TEMPP2 TEMPP3 TEMPAX", temperature},
    {"EIGRL EIGR EIGB", eigen_method},
    {"PARAM", parameter},
    {"SUPORT MATT1 MATT2 MATT8 ASET ASET1 OMIT OMIT1", conditional},
    {"DESVAR", variable, 7},
    {"DLINK", variable_link},
    {"DVPREL1 DVCREL1 DVMREL1 DVPREL2 DVCREL2 DVMREL2", field_link},
    {"DVGRID", shape_link, 7},
    {"DDVAL", value_list},
    {"DEQATN", equation},
    {"DTABLE", constants},
    {"DRESP1 DRESP2 DRESP3", response},
    {"DCONSTR", constraint, 6},
    {"DCONADD", constraint_union},
    {"DVSHAP DVBSHAP TOPVAR TOMVAR", unsupported_design},
    {"BSET BSET1 CSET CSET1 QSET QSET1 USET USET1 SEQGP SPOINT SESET SEQSET SEQSET1 SENQSET SEELT "
     "PLOTEL DEBUG ECHOON ECHOOFF MDLPRM SET1 SET3 DOPTPRM DSCREEN DTI EIGC FREQ FREQ1 FREQ2 FREQ3 "
     "FREQ4 FREQ5 NLPARM NLPCI TSTEP TSTEPNL DELAY DLOAD DPHASE RLOAD1 RLOAD2 TLOAD1 TLOAD2 LSEQ "
     "TABDMP1 TABLED1 TABLED2 TABLED3 TABLED4 TABLEM1 TABLEM2 TABLEM3 TABLEM4 TABLES1 DEFORM "
     "SUPORT1 NSM NSM1 NSMADD NSML NSML1 MAT4 MAT5 MAT9 MATS1 PDAMP PSOLID PVISC CDAMP1 CDAMP2 "
     "CVISC",
     idle},
});

}  // namespace

const CardKind* kind_of(std::string_view name) {
  static const auto kinds = [] {
    std::unordered_map<std::string_view, CardKind> all;
    for (const CardRow& row : card_rows) {
      for (std::size_t first = 0; first < row.names.size();) {
        const std::size_t end = std::min(row.names.find(' ', first), row.names.size());
        all.emplace(row.names.substr(first, end - first), CardKind{row.role, row.fields});
        first = end + 1;
      }
    }
    return all;
  }();
  const auto found = kinds.find(name);
  return found == kinds.end() ? nullptr : &found->second;
}

}  // namespace corbel::subsystems::detail
