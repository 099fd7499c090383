// Each new posterior takes effect as it is.
#pragma once
#include "fec/_ldpc/update.hpp"

using Update = PlainUpdate;
