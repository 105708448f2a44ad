#pragma once

#include "corbel/model.hpp"
#include "corbel/model_file.hpp"
#include "corbel/output.hpp"
#include "corbel/solve.hpp"
