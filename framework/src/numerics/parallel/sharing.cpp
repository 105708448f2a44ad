#include "numerics/parallel/sharing.hpp"

#include <utility>

#include "numerics/parallel/chunks.hpp"

namespace corbel::detail {
namespace {

thread_local Team* current_team = nullptr;

}  // namespace

TeamScope::TeamScope(Team* team) : outer_(std::exchange(current_team, team)) {}

TeamScope::~TeamScope() { current_team = outer_; }

bool has_team() { return current_team != nullptr; }

void Wire::text(std::optional<std::string>& text) {
  bool exists = text.has_value();
  item(exists);
  if (exists) {
    list(text ? *text : text.emplace());
  }
}

void share(const SharedTasks& tasks) {
  Team* const team = current_team;
  const std::size_t ranks = team != nullptr ? team->size() : 1;
  std::vector<std::vector<std::size_t>> dealt(ranks);
  for (std::size_t k = 0; k < tasks.count; ++k) {
    dealt[(tasks.seat ? tasks.seat(k) : k) % ranks].push_back(k);
  }
  const std::vector<std::size_t>& own = dealt[team != nullptr ? team->rank() : 0];
  {
    const TeamScope alone(nullptr);
    for_each_chunk(own.size(), tasks.confined ? own.size() : 1,
                   [&](std::size_t begin, std::size_t end) {
                     for (std::size_t k = begin; k < end; ++k) {
                       tasks.run(own[k]);
                     }
                   });
  }
  if (team == nullptr || tasks.count == 0) {
    return;
  }
  const auto transfer = [&](const std::vector<std::size_t>& some, Wire wire) {
    for (const std::size_t k : some) {
      tasks.transfer(k, wire);
    }
  };
  std::string results;
  transfer(own, Wire(results));
  const std::vector<std::string> all = team->all_gather(results);
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    if (&dealt[rank] != &own) {
      transfer(dealt[rank], Wire(std::string_view(all[rank])));
    }
  }
}

std::size_t sum_over_team(std::size_t own) {
  if (current_team == nullptr) {
    return own;
  }
  std::size_t total = 0;
  for (const std::string& count : current_team->all_gather(std::to_string(own))) {
    total += std::stoull(count);
  }
  return total;
}

}  // namespace corbel::detail
