// The formats that modellers often have, and that we do not read.
#pragma once

#include <string>
#include <string_view>

namespace tollsweep {

// Throws an InputError that names the format and says how to convert it, where it is one of them.
void refuse_foreign_format(const std::string& name, std::string_view bytes);

}  // namespace tollsweep
