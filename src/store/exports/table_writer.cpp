#include "tollsweep/store/exports/table_writer.hpp"

#include <cstring>

#include "tollsweep/base/errors.hpp"

namespace tollsweep {

void TextWriter::finish() {
  if (std::fflush(out_) != 0 || std::ferror(out_) != 0) {
    throw OutputError("cannot write the table: {}", std::strerror(errno));
  }
}

}  // namespace tollsweep
