#pragma once

#include <iosfwd>
#include <vector>

#include "corbel/calculation.hpp"
#include "corbel/drawing.hpp"
#include "corbel/model.hpp"
#include "corbel/result.hpp"

namespace corbel {

/// Writes the result of solving `model` as one HTML page that needs no network.
/// Throws InputError if a drawing is faulty.
void write_report(std::ostream& out, const Model& model, const Result& result,
                  const std::vector<Drawing>& drawings = {});
/// The same, with the quantities and calculation sheets of structures of stock sections.
void write_report(std::ostream& out, const Model& model, const Result& result,
                  const std::vector<Drawing>& drawings,
                  const std::vector<Calculations>& calculations);

}  // namespace corbel
