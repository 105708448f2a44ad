#pragma once

#include <cstdint>
#include <initializer_list>
#include <iosfwd>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/errors.hpp"

namespace corbel::detail {

/// One HTML page, written from top to bottom: assets/page.html with its {{slots}} filled. All that
/// it shows is made from its data by its scripts, when it is opened.
class Page {
 public:
  /// `scripts` name the assets that run after those that all pages share.
  Page(std::ostream& out, std::string_view title, std::initializer_list<std::string_view> scripts);

  /// Adds to the page's binary rows, which are never held in memory.
  void add_word(std::uint32_t word);
  /// Ends the page with the data for its scripts, and the notes among them.
  void finish(nlohmann::json data, const std::vector<Diagnostic>& notes);

 private:
  /// Writes the template up to the slot, which is then for the caller to fill.
  std::ostream& at_slot(std::string_view slot);
  void write_base64();

  std::ostream& out_;
  std::string_view template_;
  std::vector<std::string_view> scripts_{"common.js", "table.js", "plot.js"};
  std::string bytes_;
};

}  // namespace corbel::detail
