#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/model.hpp"
#include "corbel/quadratic.hpp"

namespace corbel::detail {

/// What a QPS or MPS file states. Rows without bounds are left out.
struct QpsFile {
  std::string title{};
  QuadraticProgram program{};
  double constant = 0;
  bool maximizes = false;
  std::vector<std::string> columns{};
  std::vector<std::string> rows{};
  std::vector<Diagnostic> notes{};
};

/// Reads free or fixed format, whichever fits. Throws InputError. `file` is for messages.
QpsFile parse_qps(std::string_view text, const std::string& file);

/// The variables are `x[COLUMN]`, and the constraints have the names of the rows.
/// The model's own method is `qp` if the program is convex and of a size that suits it.
Model read_qps(const std::filesystem::path& file);

}  // namespace corbel::detail
