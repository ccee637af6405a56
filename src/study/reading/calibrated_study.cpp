#include "tollsweep/study/reading/calibrated_study.hpp"

#include <algorithm>

#include "study/reading/calibration_reader.hpp"
#include "tollsweep/base/random.hpp"

namespace tollsweep {
namespace {

std::string heading_for(std::string_view body) {
  return fmt::format(
      "# Written by tollsweep calibrate, which replaces it unless it is edited ({:016x}).\n",
      hash_of(body));
}

class StudyWriter {
 public:
  StudyWriter(const StudySource& source, const FittedPlaces& places)
      : root_(Setting::parse(source.name, source.text)),
        network_(source.network),
        places_(places) {}

  std::string write(double alpha) {
    out_ << YAML::BeginMap;
    for (const auto& [key, value] : root_.entries()) {
      if (key.text() == "scenarios") continue;
      out_ << YAML::Key << key.text() << YAML::Value;
      if (key.text() == "alpha") {
        out_ << fmt::format("{}", alpha);
      } else if (key.text() == "network") {
        write_network(value);
      } else {
        write_value(value, key.text(), 0);
      }
    }
    write_scenarios();
    out_ << YAML::EndMap;
    return std::string(out_.c_str()) + '\n';
  }

 private:
  void write_network(const Setting& section) {
    out_ << YAML::BeginMap;
    for (const auto& [key, value] : section.entries()) {
      if (key.text() == "fitted") continue;
      out_ << YAML::Key << key.text() << YAML::Value;
      write_value(value, "network." + key.text(), 1);
    }
    if (!places_.fit.empty()) out_ << YAML::Key << "fitted" << YAML::Value << places_.fit;
    out_ << YAML::EndMap;
  }

  // The draws of an earlier calibration go with it.
  void write_scenarios() {
    const std::vector<Setting> sets = root_["scenarios"].items();
    const auto is_own = [](const Setting& set) { return !set["fitted"]; };
    if (places_.draws.empty() && std::ranges::none_of(sets, is_own)) return;
    out_ << YAML::Key << "scenarios" << YAML::Value << YAML::BeginSeq;
    for (const Setting& set : sets) {
      if (is_own(set)) write_value(set, "scenarios", 1);
    }
    if (!places_.draws.empty()) {
      out_ << YAML::BeginMap << YAML::Key << "name" << YAML::Value << kDrawsName << YAML::Key
           << "fitted" << YAML::Value << YAML::Flow << places_.draws << YAML::EndMap;
    }
    out_ << YAML::EndSeq;
  }

  // `place` is the keys that lead to it, with points between them.
  bool names_file(const Setting& value, std::string place) const {
    if (place.ends_with(".around") || place.ends_with(".within")) place.resize(place.rfind('.'));
    constexpr std::array kFiles = {"network.links",  "network.demand",  "network.nodes",
                                   "network.counts", "network.turns",   "classes.demand",
                                   "periods.demand", "scenarios.demand"};
    if (std::ranges::count(kFiles, place) > 0) return true;
    const std::string parent = place.substr(0, place.rfind('.'));
    const bool in_selection =
        std::ranges::any_of(std::array{".links", ".except", ".closed", ".banned"},
                            [&](const char* key) { return parent.ends_with(key); });
    return in_selection && is_area_key(place.substr(parent.size() + 1)) &&
           std::ranges::count(network_.node_ids, value.text()) == 0;
  }

  void write_value(const Setting& value, const std::string& place, int depth) {
    const bool is_short =
        depth > 1 || (value.is_map() && value.entries().empty()) ||
        (value.is_list() && std::ranges::none_of(value.items(), &Setting::is_map));
    if (value.is_map()) {
      out_ << (is_short ? YAML::Flow : YAML::Block) << YAML::BeginMap;
      for (const auto& [key, member] : value.entries()) {
        out_ << YAML::Key << key.text() << YAML::Value;
        write_value(member, place + "." + key.text(), depth + 1);
      }
      out_ << YAML::EndMap;
    } else if (value.is_list()) {
      out_ << (is_short ? YAML::Flow : YAML::Block) << YAML::BeginSeq;
      for (const Setting& item : value.items()) write_value(item, place, depth + 1);
      out_ << YAML::EndSeq;
    } else if (value.is_blank()) {
      out_ << YAML::Null;
    } else {
      out_ << (names_file(value, place) ? (places_.source_folder / value.text()).string()
                                        : value.text());
    }
  }

  Setting root_;
  const Network& network_;
  const FittedPlaces& places_;
  YAML::Emitter out_;
};

}  // namespace

std::string calibrated_study(const StudySource& source, double alpha, const FittedPlaces& places) {
  const std::string body = StudyWriter(source, places).write(alpha);
  return heading_for(body) + body;
}

bool is_unedited(std::string_view text) {
  return text.starts_with(heading_for(text.substr(text.find('\n') + 1)));
}

}  // namespace tollsweep
