// One value of a study file, which knows where it stands and so can explain what is wrong with it.
#pragma once

#include <yaml-cpp/yaml.h>

#include <span>
#include <string>
#include <vector>

#include "tollsweep/base/vector.hpp"
#include "tollsweep/study/levels.hpp"

namespace tollsweep {

class Setting {
 public:
  static Setting parse(const std::string& file, const std::string& text);

  // Whether the key is there at all.
  explicit operator bool() const { return present_; }

  bool is_map() const { return present_ && node_.IsMap(); }
  bool is_list() const { return present_ && node_.IsSequence(); }
  bool is_word(std::string_view word) const;

  // Requires a map, or nothing, whose keys are all among `known` and appear once.
  void allow_keys(const std::vector<std::string>& known) const;

  Setting operator[](const std::string& key) const;
  Setting required(const std::string& key) const;

  // A single value counts as a list of one.
  std::vector<Setting> items() const;

  // The keys and values of a map.
  std::vector<std::pair<Setting, Setting>> entries() const;

  std::string text() const;
  bool boolean() const;
  double number(double least = 0, double most = kInfinity) const;
  double positive(double most = kInfinity) const;
  int whole(int least, int most) const;
  int one_of(std::span<const std::string_view> words) const;

  // A number, a list, or {from, to, points}. None is negative or repeated.
  Levels levels() const;

  [[noreturn]] void fail(const std::string& problem) const;

 private:
  Setting(std::string file, const YAML::Node& node, std::string path, int line, bool present);
  Setting child(const YAML::Node& node, const std::string& suffix, const YAML::Node& marked) const;

  std::string file_;
  YAML::Node node_;
  std::string path_;
  int line_;
  bool present_;
};

}  // namespace tollsweep
