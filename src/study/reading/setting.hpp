// One value of a study file, which knows where it stands and so can explain what is wrong with it.
#pragma once

#include <yaml-cpp/yaml.h>

#include <filesystem>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "tollsweep/base/vector.hpp"
#include "tollsweep/study/levels.hpp"

namespace tollsweep {

class Setting {
 public:
  static Setting parse(const std::string& file, const std::string& text, bool limited = true);

  // To assign to a node of yaml-cpp is to change the document.
  Setting(const Setting&) = default;
  Setting& operator=(const Setting&) = delete;

  // Whether the key is there at all.
  explicit operator bool() const { return present_; }

  bool is_map() const { return present_ && node_.IsMap(); }
  bool is_list() const { return present_ && node_.IsSequence(); }
  bool is_blank() const { return node_.IsNull(); }
  bool is_word(std::string_view word) const;

  // Requires a map, or nothing, whose keys are all among `known` and appear once.
  void allow_keys(const std::vector<std::string>& known) const;

  Setting operator[](const std::string& key) const;
  Setting required(const std::string& key) const;

  // A single value counts as a list of one.
  std::vector<Setting> items() const;

  // The keys and values of a map, with those that `<<` merges into it.
  std::vector<std::pair<Setting, Setting>> entries() const;

  std::string text() const;
  std::string name() const;  // A text that is short enough to name a group of the store.
  std::filesystem::path file(const std::filesystem::path& folder) const;  // One that exists.
  bool boolean() const;
  double number(double least = 0, double most = kInfinity) const;
  double positive(double most = kInfinity) const;
  int whole(int least, int most) const;
  int one_of(std::span<const std::string_view> words) const;

  // A number, a list, or {from, to, points}. None is repeated. Where numbers may be negative, a
  // range may run downwards.
  Levels levels(double least = 0, double most = kInfinity) const;

  // The same item of a list, which messages call by this name instead of its place.
  Setting called(const std::string& name) const;

  // The same text with `{period}` as this name.
  Setting in_period(const std::string& name) const;
  bool names_period() const;  // Whether it, or one of its items, has that mark.

  // Counts values that this one stands for against the budget.
  void spend(double values) const;

  [[noreturn]] void fail(const std::string& problem) const;

 private:
  // Aliases let a small file stand for a vast one, so reading has a budget.
  struct Source {
    std::string file;
    double budget;
  };

  void add_entries(const YAML::Node& map, int depth, std::set<std::string>& seen,
                   std::vector<std::pair<Setting, Setting>>& result) const;

  Setting(std::shared_ptr<Source> source, const YAML::Node& node, std::string path, int line,
          bool present);
  Setting child(const YAML::Node& node, const std::string& suffix, const YAML::Node& marked) const;

  std::shared_ptr<Source> source_;
  YAML::Node node_;
  std::string path_;
  int line_;
  bool present_;
};

}  // namespace tollsweep
