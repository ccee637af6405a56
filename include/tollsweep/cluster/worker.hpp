// The life of every rank but the first. It reads no file.
#pragma once

#include "tollsweep/cluster/transport.hpp"

namespace tollsweep {

// Solves tasks until it is released. Returns false where the coordinator fell silent instead.
bool serve(Transport& transport);

}  // namespace tollsweep
