#include "io/report/page.hpp"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <nlohmann/json.hpp>
#include <ostream>

#include "io/report/assets.hpp"
#include "io/text.hpp"

namespace corbel::detail {
namespace {

std::string as_html_text(std::string_view text) {
  std::string escaped(text);
  replace_all(escaped, "&", "&amp;");
  replace_all(escaped, "<", "&lt;");
  replace_all(escaped, ">", "&gt;");
  return escaped;
}

}  // namespace

Page::Page(std::ostream& out, std::string_view title,
           std::initializer_list<std::string_view> scripts)
    : out_(out), template_(report_asset("page.html")) {
  scripts_.insert(scripts_.end(), scripts);
  at_slot("{{title}}") << as_html_text(title);
  at_slot("{{style}}") << report_asset("page.css");
  at_slot("{{title}}") << as_html_text(title);
  at_slot("{{rows}}");
}

void Page::add_word(std::uint32_t word) {
  for (int shift = 0; shift < 32; shift += 8) {
    bytes_.push_back(static_cast<char>(word >> shift));
  }
  // Base64 joins up only at multiples of three bytes.
  if (bytes_.size() == std::size_t{3} * 4096) {
    write_base64();
  }
}

void Page::finish(nlohmann::json data, const std::vector<Diagnostic>& notes) {
  write_base64();
  data["notes"] = nlohmann::json::array();
  for (const Diagnostic& note : notes) {
    data["notes"].push_back(to_string(note));
  }
  std::string text = data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  // With no "<" in it, no name can end the element that holds the data.
  replace_all(text, "<", "\\u003c");
  at_slot("{{data}}") << text;
  at_slot("{{script}}");
  for (const std::string_view script : scripts_) {
    out_ << report_asset(script);
  }
  out_ << template_;
}

std::ostream& Page::at_slot(std::string_view slot) {
  const std::size_t position = template_.find(slot);
  out_ << template_.substr(0, position);
  template_.remove_prefix(position + slot.size());
  return out_;
}

void Page::write_base64() {
  using namespace boost::archive::iterators;
  using Digits = base64_from_binary<transform_width<const char*, 6, 8>>;
  out_ << std::string(Digits(bytes_.data()), Digits(bytes_.data() + bytes_.size()))
       << std::string((3 - bytes_.size() % 3) % 3, '=');
  bytes_.clear();
}

}  // namespace corbel::detail
