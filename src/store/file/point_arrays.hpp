// Writes points into arrays, one array for each of their columns and lists.
#pragma once

#include <optional>

#include "store/file/network_groups.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/pricing/day_design.hpp"
#include "tollsweep/study/task.hpp"

namespace tollsweep {

// The arrays of one kind of point, over common dimensions.
class PointArrays {
 public:
  PointArrays(hid_t group, const Study& study, const Network& network, Dimensions dimensions,
              Columns columns)
      : group_(group),
        study_(&study),
        network_(&network),
        dimensions_(std::move(dimensions)),
        columns_(std::move(columns)) {
    if (!network.periods.empty()) periods_.emplace(period_dimension(group, network));
    for (const Column& column : columns_)
      writers_.emplace_back(group, std::string(column.heading()), dimensions_);
  }

  void add_flows() {
    add_lists("", {List("flow")}, link_dimension(group_, *network_), true);
    std::vector<std::string> turns;
    for (const Turn& turn : listed_turns(*network_))
      turns.push_back(study_->label({turn.from, turn.to}));
    if (!turns.empty())
      add_lists("", {List("turn_flow")}, text_dimension(group_, "turn", turns), true);
  }

  void add_segments() {
    if (periods_) add_lists("period_", List::shown_in(kPeriods), *periods_);
    if (!network_->in_money()) return;

    add_lists("class_", List::shown_in(kClasses),
              text_dimension(group_, "class", class_names(*network_)));
  }

  // An origin is a zone of one class.
  void add_zones() {
    const Network& network = *network_;
    std::vector<std::string> zones, classes;
    for (const DailyOrigin& daily : daily_origins(network)) {
      const Origin& origin = daily.front();
      zones.push_back(zone_id(network, origin.node));
      classes.push_back(network.classes[network.pairs[origin.begin].user_class].name);
    }
    const Dimension origins = text_dimension(group_, "origin", zones);
    if (network.in_money()) write_texts(group_, "origin_class", {&origins}, classes);
    add_lists("zone_", List::shown_in(kZones), origins);
    if (study_->store_pairs)
      add_lists("pair_", List::shown_in(kPairs),
                bare_dimension(group_, "pair", network.pairs.size()));
  }

  void add_requirements(const Scheme& scheme) {
    if (const std::size_t count = scheme.brief.requirements.size(); count > 0)
      add_lists("requirement_", List::shown_in(kRequirements),
                bare_dimension(group_, "requirement", count));
  }

  // They are those in force. A link that a design leaves out has toll zero.
  void add_tolls(const Scheme& scheme) {
    tariff_ = scheme.tariff;
    tolled_ = links_in(*network_, scheme.arcs);
    const Dimension links = text_dimension(group_, "tolled_link", arc_ids(*network_, scheme.arcs));
    tolls_.emplace(group_, "tolls", with(links, true));
  }

  // A task's points, or as many gaps where it is not solved.
  void push(const std::vector<Point>& points, std::int64_t count = 1) {
    for (std::int64_t i = 0; i < count; ++i) {
      const Point* point = points.empty() ? nullptr : &points.at(i);
      for (int c = 0; c < size_of(columns_); ++c) {
        writers_[c].push(point != nullptr ? point->get(columns_[c]) : kMissing);
      }
      for (auto& [list, size, writer] : lists_)
        writer.push_row(point != nullptr ? point->list(list) : Vector(), size);
      if (tolls_) {
        tolls_->push_row(point != nullptr ? tolls_of(point->design) : Vector(), size_of(tolled_));
      }
    }
  }

 private:
  struct ListArray {
    List list;
    int size;
    ArrayWriter writer;
  };

  void add_lists(const std::string& prefix, const Lists& columns, const Dimension& items,
                 bool by_period = false) {
    const int size = static_cast<int>(items.size) * (by_period ? network_->period_count() : 1);
    for (const List& list : columns)
      lists_.push_back(
          {list, size,
           ArrayWriter(group_, prefix + std::string(list.heading()), with(items, by_period))});
  }

  Dimensions with(const Dimension& last, bool by_period) const {
    Dimensions all = dimensions_;
    if (by_period && periods_) all.push_back(&*periods_);
    all.push_back(&last);
    return all;
  }

  Vector tolls_of(const Design& design) const {
    return Design{tolled_, {}}.select(
        in_force(*network_, tariff_, design).over_all(arc_count(*network_)));
  }

  hid_t group_;
  const Study* study_;
  const Network* network_;
  Dimensions dimensions_;
  Columns columns_;
  std::vector<ArrayWriter> writers_;
  std::vector<ListArray> lists_;
  std::optional<ArrayWriter> tolls_;
  std::vector<int> tolled_;
  Tariff tariff_;
  std::optional<Dimension> periods_;
};

}  // namespace tollsweep
