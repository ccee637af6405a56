// The skims of a design that a store holds. A store has no routes, so the design is solved again.
#pragma once

#include <optional>

#include "tollsweep/pricing/accounts/skims.hpp"
#include "tollsweep/store/exports/omx_file.hpp"
#include "tollsweep/store/file/store_reader.hpp"

namespace tollsweep {

struct SkimChoice {
  std::optional<std::string> scheme = {};  // None for no toll.
  std::optional<double> alpha = {};        // It may be left out where the study has only one.
  std::string scenario = kBaseName;
  std::optional<std::string> links = {};  // As in `optima`. None for the scheme's best row.
  std::optional<double> toll = {};        // One level for those links, in place of the optimum.
  std::optional<std::string> period =
      {};  // It may be left out where the study has no more than one.
};

// Throws InputError where the choice names what the store lacks.
Skims stored_skims(const Snapshot& store, const SkimChoice& choice, int threads);

// It refers to the skims' values.
OmxContent omx_content(const Skims& skims);

}  // namespace tollsweep
