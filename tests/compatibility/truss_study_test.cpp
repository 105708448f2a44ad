// Never edited, only added to: see frozen.hpp.

#include "compatibility/frozen.hpp"
#include "corbel/study.hpp"
#include "corbel/subsystems/registry.hpp"
#include "corbel/table.hpp"

namespace corbel::testing {

TEST_CASE("a study of a truss of format 1 is resumed") {
  const Scratch folder;
  folder.write("cases.store", contents(sample("truss_study/cases.store")));
  const StudyResult result = run_study(
      load_study(sample("truss_study/study.toml"), subsystems::registry()), folder.path());
  CHECK(result.resumed == 2);
  const Table table(folder / "results.csv", {"strength", "objective"});
  REQUIRE(table.rows() == 4);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    CHECK_THAT(table.number(row, "objective"),
               near(1e-6 * (1200 * 4e4 + 1500 * 5e4) / table.number(row, "strength")));
  }
}

}  // namespace corbel::testing
