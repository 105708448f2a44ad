#include "structure/faults.hpp"

#include <algorithm>

namespace corbel::subsystems::detail {

void Faults::add(const Location& where, const std::string& message) {
  constexpr std::size_t most = 30;
  const auto same = [&](const Diagnostic& fault) {
    return fault.message == message && fault.where.line == where.line &&
           fault.where.file == where.file;
  };
  if (found_.size() < most && std::none_of(found_.begin(), found_.end(), same)) {
    found_.push_back({where, message});
  }
  if (found_.size() == most) {
    throw InputError(found_);
  }
}

void Faults::keep(const InputError& error) {
  for (const Diagnostic& fault : error.faults()) {
    add(fault.where, fault.message);
  }
}

void Faults::throw_if_any() const {
  if (!found_.empty()) {
    throw InputError(found_);
  }
}

std::string listed(const std::vector<std::string>& items, std::size_t most) {
  std::string text;
  for (std::size_t k = 0; k < std::min(items.size(), most); ++k) {
    text += (k == 0 ? "" : ", ") + items[k];
  }
  if (items.size() > most) {
    text += " and " + std::to_string(items.size() - most) + " more";
  }
  return text;
}

}  // namespace corbel::subsystems::detail
