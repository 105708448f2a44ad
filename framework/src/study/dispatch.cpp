#include "study/dispatch.hpp"

#include <fmt/core.h>

#include <cstring>
#include <thread>
#include <utility>

namespace corbel::detail {
namespace {

using namespace std::chrono_literals;

/// A rank reports this often, and holds enough cases to work through a few such exchanges.
constexpr auto exchange_interval = 20ms;
constexpr auto stock_time = 4 * exchange_interval;
constexpr auto poll_interval = 2ms;

/// The finished rows follow it, each ended by a newline.
struct Request {
  Identity identity{};
  std::uint64_t wanted = 0;
  /// If not 0, the rank has ended and expects no reply.
  std::uint64_t is_last = 0;
};

struct Reply {
  enum class Order : std::uint64_t { go_on, finish, stop };
  CaseRange cases{};
  Order order = Order::stop;
};

template <class Head>
std::string pack(const Head& head, std::string_view tail = {}) {
  return std::string(reinterpret_cast<const char*>(&head), sizeof head).append(tail);
}

template <class Head>
Head unpack(const std::string& bytes) {
  Head head;
  std::memcpy(&head, bytes.data(), std::min(sizeof head, bytes.size()));
  return head;
}

Reply hand_out(Crew& crew, std::size_t wanted, int ranks) {
  if (crew.stopping()) {
    return {};
  }
  // The portions shrink towards the end, so that all ranks finish together.
  const CaseRange cases = crew.take(wanted, 2 * static_cast<std::size_t>(ranks));
  const bool none_left = wanted > 0 && cases.begin == cases.end;
  return {cases, none_left ? Reply::Order::finish : Reply::Order::go_on};
}

void store_rows(std::string_view rows, Store& store) {
  for (std::size_t end = 0; (end = rows.find('\n')) != std::string_view::npos;
       rows.remove_prefix(end + 1)) {
    store.append(std::string(rows.substr(0, end)));
  }
}

std::vector<Ranks::Message> await_messages(Ranks& ranks) {
  while (true) {
    if (auto messages = ranks.poll(); !messages.empty()) {
      return messages;
    }
    std::this_thread::sleep_for(poll_interval);
  }
}

}  // namespace

Dispatcher::Dispatcher(Ranks& ranks, const Identity& identity)
    : ranks_(ranks), identity_(identity), working_(ranks.size() - 1) {}

Dispatcher::~Dispatcher() {
  while (working_ > 0) {
    for (const Ranks::Message& message : await_messages(ranks_)) {
      if (unpack<Request>(message.bytes).is_last != 0) {
        --working_;
      } else {
        ranks_.send(message.from, pack(Reply{}));
      }
    }
  }
}

bool Dispatcher::serve(Crew& crew, Store& store) {
  std::this_thread::sleep_for(poll_interval);
  const std::vector<Ranks::Message> messages = ranks_.poll();
  // All get their reply first: storing may throw, and no rank must then be left waiting.
  for (const Ranks::Message& message : messages) {
    const auto request = unpack<Request>(message.bytes);
    if (request.is_last != 0) {
      --working_;
    } else {
      const bool same = request.identity == identity_;
      ranks_.send(message.from,
                  pack(same ? hand_out(crew, request.wanted, ranks_.size()) : Reply{}));
    }
  }
  for (const Ranks::Message& message : messages) {
    if (unpack<Request>(message.bytes).identity != identity_) {
      throw InputError(Location{}, fmt::format("rank {} has read another study or model than "
                                               "rank 0; all ranks need the same files",
                                               message.from));
    }
    store_rows(std::string_view(message.bytes).substr(sizeof(Request)), store);
  }
  return working_ == 0;
}

void work_for_rank_zero(Ranks& ranks, const Identity& identity, int threads, const SolveCase& solve,
                        const std::function<bool()>& should_stop) {
  std::mutex mutex;
  std::string finished_rows;
  const auto report = [&](const Request& request) {
    const std::lock_guard lock(mutex);
    ranks.send(0, pack(request, std::exchange(finished_rows, {})));
  };
  Crew crew(threads, {}, [&](std::size_t index, const std::atomic<bool>& stopping) {
    if (const auto row = solve(index, stopping)) {
      const std::lock_guard lock(mutex);
      finished_rows.append(*row).push_back('\n');
    }
  });

  while (!crew.wait(exchange_interval)) {
    report({identity, crew.appetite(stock_time)});
    const auto reply = unpack<Reply>(await_messages(ranks).front().bytes);
    crew.add(reply.cases);
    if (reply.order == Reply::Order::stop || (should_stop && should_stop())) {
      crew.stop();
    } else if (reply.order == Reply::Order::finish) {
      crew.close();
    }
  }
  report({.identity = identity, .is_last = 1});
  crew.rethrow();
}

}  // namespace corbel::detail
