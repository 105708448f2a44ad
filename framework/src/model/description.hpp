#pragma once

#include <any>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "corbel/options.hpp"
#include "model/tree.hpp"

namespace corbel::detail {

namespace engine {
struct Resolution;
struct Program;
}  // namespace engine

/// What the handles on one model share.
struct Description {
  /// Shared with results, which spell their paths from it.
  std::shared_ptr<engine::Tree> tree = std::make_shared<engine::Tree>();
  std::string title{};
  Options options{};
  std::vector<std::any> attachments{};

  /// What has been compiled since the last declaration, the latest program last.
  std::mutex compiling{};
  std::shared_ptr<const engine::Resolution> resolution{};
  std::vector<std::shared_ptr<const engine::Program>> programs{};
};

}  // namespace corbel::detail
