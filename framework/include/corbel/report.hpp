#pragma once

#include <filesystem>
#include <vector>

#include "corbel/drawing.hpp"
#include "corbel/model.hpp"
#include "corbel/result.hpp"

namespace corbel {

/// Writes the result of solving `model` as one HTML page that needs no network.
/// Throws InputError if the file cannot be written.
void write_report(const std::filesystem::path& file, const Model& model, const Result& result,
                  const std::vector<Drawing>& drawings = {});

}  // namespace corbel
