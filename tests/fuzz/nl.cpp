// Seeds: tests/nl/files/*.nl

#include "corbel/model_file.hpp"
#include "fuzz/input.hpp"

void corbel::testing::fuzz(std::string_view bytes) { load(as_file("model.nl", bytes)); }
