#define CATCH_CONFIG_RUNNER
#include "support/testing.hpp"

// NOLINTNEXTLINE(bugprone-exception-escape): it would end the program, which fails the test.
int main(int argc, char** argv) { return Catch::Session().run(argc, argv); }
