#pragma once

// All that it takes to state or load a model, solve it and print the result.

#include "corbel/model.hpp"
#include "corbel/model_file.hpp"
#include "corbel/output.hpp"
#include "corbel/solve.hpp"
