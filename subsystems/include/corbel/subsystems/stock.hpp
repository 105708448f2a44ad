#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "corbel/subsystems/truss_results.hpp"

namespace corbel::subsystems {

/// A section that can be bought.
struct StockSection {
  std::string name{};
  double area = 0;
  /// A value for each variable of the section's type, such as a tube's `d`.
  std::map<std::string, double> dimensions{};
};

/// Reads a CSV catalogue with the columns that the sections of this model's trusses need.
/// Warnings about the file are added to `notes`. Throws InputError, also if no section is within
/// a group's bounds.
std::vector<StockSection> read_catalogue(const std::filesystem::path& file, const Model& model,
                                         const Options& options = {},
                                         std::vector<Diagnostic>* notes = nullptr);

struct StockDesign {
  /// Whether every limit of the model holds. If not, this is the choice that came nearest.
  bool feasible = false;
  Analysis analysis{};
  /// With each group's `stock` filled in.
  std::vector<TrussResult> trusses{};
  /// Of all the trusses.
  double mass = 0;
  /// By how much that exceeds their mass at the continuous optimum: 0.05 for 5 %.
  double excess = 0;
  int analyses = 0;
  /// The design as the result of a solve, for a summary or a report.
  Result result{};
};

/// Chooses a section for every group of every truss, starting from the continuous optimum, where
/// all other variables stay. The search is local: it gives a design that the true model has
/// passed and that no swap of one section was found to improve, but no proof that none is better.
/// `options` are those of the solve, above all its
/// `parameters`. Throws InputError if no section is within a group's bounds.
StockDesign choose_stock(const Model& model, const Result& optimum,
                         const std::vector<StockSection>& catalogue, const Options& options = {});

}  // namespace corbel::subsystems
