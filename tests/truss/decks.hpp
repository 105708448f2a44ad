#pragma once

#include <string>

namespace corbel::testing {

/// The bracket of `bracket_layout`, with areas of 2: its stresses are -20 and 25. Line 6 is the
/// first of the bulk data.
inline const std::string bracket_deck = R"(SOL 101
CEND
SPC = 1
LOAD = 1
BEGIN BULK
GRID,1,,0.,0.,0.
GRID,2,,0.,3.,0.
GRID,3,,4.,0.,0.
CROD,1,1,1,3
CROD,2,2,2,3
PROD,1,1,2.
PROD,2,1,2.
MAT1,1,1000.,,.3,3.
SPC1,1,123,1,2
FORCE,1,3,,30.,0.,-1.,0.
ENDDATA
)";

}  // namespace corbel::testing
