#pragma once

#include <cstring>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "corbel/team.hpp"

// Every rank of a team runs the whole solve, and holds the same numbers. They part only within
// `share`, where each does some of the tasks and then learns the results of the others.
namespace corbel::detail {

/// Makes a team, or none, that of the calling thread. The tasks of a parallel loop have none.
class TeamScope {
 public:
  explicit TeamScope(Team* team);
  TeamScope(const TeamScope&) = delete;
  TeamScope& operator=(const TeamScope&) = delete;
  ~TeamScope();

 private:
  Team* outer_;
};

[[nodiscard]] bool has_team();

/// Carries a task's results. The same calls write them on one rank and read them on the others.
class Wire {
 public:
  explicit Wire(std::string& out) : out_(&out) {}
  explicit Wire(std::string_view in) : in_(in) {}

  /// Of a length that all ranks know.
  template <class Item>
  requires std::is_trivially_copyable_v<Item>
  void items(std::span<Item> items) {
    if (items.empty()) {
      return;
    }
    if (out_ != nullptr) {
      out_->append(reinterpret_cast<const char*>(items.data()), items.size_bytes());
    } else {
      std::memcpy(items.data(), in_.data(), items.size_bytes());
      in_.remove_prefix(items.size_bytes());
    }
  }
  template <class Item>
  void item(Item& one) {
    items(std::span(&one, 1));
  }
  /// A vector or a string, with its length.
  template <class List>
  void list(List& all) {
    std::size_t size = all.size();
    item(size);
    all.resize(size);
    items(std::span(all));
  }
  void text(std::optional<std::string>& text);

 private:
  std::string* out_ = nullptr;
  std::string_view in_;
};

struct SharedTasks {
  std::size_t count = 0;
  std::function<void(std::size_t)> run{};
  std::function<void(std::size_t, Wire&)> transfer{};
  /// Tasks with the same seat always go to the same rank. By default it is the task's number.
  std::function<std::size_t(std::size_t)> seat{};
  /// Whether the tasks must stay on the calling thread.
  bool confined = false;
};

/// Runs the tasks in parallel, over the threads and over the team if there is one.
void share(const SharedTasks& tasks);

/// Of a count that differs from rank to rank.
std::size_t sum_over_team(std::size_t own);

}  // namespace corbel::detail
