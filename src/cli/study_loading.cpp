#include "tollsweep/cli/study_loading.hpp"

#include "tollsweep/base/errors.hpp"
#include "tollsweep/cli/messages.hpp"
#include "tollsweep/store/file/store_reader.hpp"

namespace tollsweep {

LoadedStudy load_study_for(const std::filesystem::path& study,
                           const std::filesystem::path& resumed_store, bool calibrates) {
  const Inheritance inheritance = read_inheritance(resumed_store);
  LoadedStudy loaded;
  try {
    load_study(study, {.stored_settings = inheritance.settings, .calibrates = calibrates}, loaded);
  } catch (const InputError&) {
    for (const std::string& line : loaded.findings.notes) note(line);
    for (const std::string& assumption : loaded.findings.assumptions) note(assumption);
    for (const std::string& warning : loaded.findings.warnings) warn(warning);
    throw;
  }
  for (Scheme& scheme : loaded.study.schemes) {
    if (inheritance.run_lengths.contains(scheme.id))
      scheme.run_length = inheritance.run_lengths.at(scheme.id);
  }
  return loaded;
}

}  // namespace tollsweep
