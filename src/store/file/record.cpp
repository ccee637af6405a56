#include "tollsweep/store/file/record.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>

namespace tollsweep {
namespace {

constexpr std::string_view kMark = "\xA7tsr";
constexpr std::size_t kPiece = 1 << 20;

// These names are part of the format. The last two lists are in the order of their enumerators.
constexpr std::array<std::pair<std::string_view, double Point::*>, 8> kMembers = {
    {{"toll", &Point::toll},
     {"objective", &Point::objective},
     {"revenue", &Point::revenue},
     {"travel_time", &Point::travel_time},
     {"trips", &Point::trips},
     {"gradient", &Point::gradient},
     {"residual", &Point::residual},
     {"missed_share", &Point::missed_share}}};
constexpr auto kExtras = std::to_array<std::string_view>(
    {"benefit", "trips_change", "surplus_change", "gradient_differences", "projected_gradient",
     "beckmann", "exhaustive", "regret", "benefit_error", "flow_error", "regret_error",
     "revenue_change", "at_max"});
constexpr auto kLists = std::to_array<std::string_view>({"flow",
                                                         "pce_flow",
                                                         "start",
                                                         "class_trips",
                                                         "class_travel_time",
                                                         "class_tolls_paid",
                                                         "class_surplus_change",
                                                         "zone_trips",
                                                         "zone_tolled_trips",
                                                         "zone_tolls_paid",
                                                         "zone_surplus_change",
                                                         "pair_trips",
                                                         "pair_tolled_trips",
                                                         "pair_tolls_paid",
                                                         "pair_surplus_change",
                                                         "pair_cost",
                                                         "pair_time",
                                                         "pair_cost_before",
                                                         "pair_time_before",
                                                         "zone_surplus_change_error"});

// One name's values for all of a task's points.
template <typename Value>
struct Named {
  std::string name;
  std::vector<Value> values;

  friend void fields(auto& archive, Either<Named> auto& named) {
    archive(named.name, named.values);
  }
};

struct Columns {
  // Leaves out a column that no point has.
  template <typename Get>
  void add(std::string_view name, const std::vector<Point>& points, Get get) {
    using Value = std::decay_t<std::invoke_result_t<Get, const Point&>>;
    Named<Value> column{std::string(name), {}};
    for (const Point& point : points) column.values.push_back(std::invoke(get, point));
    if constexpr (std::is_same_v<Value, double>) {
      if (!std::ranges::all_of(column.values, [](double value) { return std::isnan(value); }))
        numbers.push_back(std::move(column));
    } else if (!std::ranges::all_of(column.values, &Vector::empty)) {
      lists.push_back(std::move(column));
    }
  }

  std::vector<Named<double>> numbers;
  std::vector<Named<Vector>> lists;
};

void take(const Named<double>& column, std::vector<Point>& points) {
  const auto* const member =
      std::ranges::find(kMembers, column.name, [](const auto& entry) { return entry.first; });
  const auto* const extra = std::ranges::find(kExtras, column.name);
  for (int i = 0; i < size_of(points); ++i) {
    const double value = column.values.at(i);
    if (member != kMembers.end()) points[i].*member->second = value;
    if (extra != kExtras.end())
      points[i].set(static_cast<Point::Extra>(extra - kExtras.begin()), value);
    if (column.name == "converged") points[i].converged = value != 0;
  }
}

void take(Named<Vector>& column, std::vector<Point>& points) {
  const auto* const list = std::ranges::find(kLists, column.name);
  for (int i = 0; i < size_of(points); ++i) {
    Vector& values = column.values.at(i);
    if (column.name == "arcs") {
      points[i].design.arcs.assign(values.begin(), values.end());
    } else if (column.name == "tolls") {
      points[i].design.tolls = std::move(values);
    } else if (list != kLists.end()) {
      points[i].set(static_cast<Point::List>(list - kLists.begin()), std::move(values));
    }
  }
}

}  // namespace

std::string encode_result(const TaskResult& result) {
  const std::vector<Point>& points = result.points;
  Columns columns;
  for (const auto& [name, member] : kMembers) columns.add(name, points, member);
  columns.add("converged", points, [](const Point& point) { return point.converged ? 1.0 : 0.0; });
  for (std::size_t i = 0; i < kExtras.size(); ++i) {
    columns.add(kExtras[i], points,
                [i](const Point& point) { return point.get(static_cast<Point::Extra>(i)); });
  }
  columns.add("arcs", points, [](const Point& point) {
    return Vector(point.design.arcs.begin(), point.design.arcs.end());
  });
  columns.add("tolls", points, [](const Point& point) { return point.design.tolls; });
  for (std::size_t i = 0; i < kLists.size(); ++i) {
    columns.add(kLists[i], points,
                [i](const Point& point) { return point.get(static_cast<Point::List>(i)); });
  }
  ByteWriter writer;
  writer(result.key, result.error, result.seconds, static_cast<std::uint32_t>(points.size()),
         columns.numbers, columns.lists);
  return writer.take();
}

TaskResult decode_head(std::string_view payload) {
  TaskResult result;
  ByteReader{payload}(result.key, result.error);
  return result;
}

TaskResult decode_result(std::string_view payload) {
  TaskResult result;
  std::uint32_t count = 0;
  Columns columns;
  ByteReader{payload}(result.key, result.error, result.seconds, count, columns.numbers,
                      columns.lists);
  if (count > payload.size()) throw std::out_of_range("a record ends too soon");
  result.points.resize(count);
  for (const auto& column : columns.numbers) take(column, result.points);
  for (auto& column : columns.lists) take(column, result.points);
  return result;
}

std::uint32_t checksum(std::string_view bytes, std::uint32_t before) {
  return static_cast<std::uint32_t>(
      crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

// The mark, the checksum of all that follows it, the frame's fields and the payload.
std::string framed(const Frame& frame, std::string_view payload) {
  ByteWriter writer;
  writer(frame.length, frame.number, frame.seal);
  const std::string head = writer.take();
  return std::string(kMark)
      .append(encode(checksum(payload, checksum(head))))
      .append(head)
      .append(payload);
}

std::string_view ByteWindow::at(std::uint64_t offset, std::size_t length) {
  if (offset >= source_->size) return {};
  length = std::min<std::uint64_t>(length, source_->size - offset);
  if (offset < offset_ || offset + length > offset_ + bytes_.size()) {
    bytes_ = source_->read(offset_ = offset, std::min<std::uint64_t>(std::max(length, kPiece),
                                                                     source_->size - offset));
  }
  return std::string_view(bytes_).substr(offset - offset_, length);
}

void scan_records(const ByteSource& source,
                  const std::function<void(const Frame&, std::string_view payload)>& visit) {
  constexpr std::size_t kSearched = 4096;
  constexpr std::size_t kChecked = 8;  // Where the checksum begins to count.
  ByteWindow window(source);
  for (std::uint64_t offset = 0; offset + Frame::kSize <= source.size;) {
    const std::string_view head = window.at(offset, kSearched);
    if (head.size() < Frame::kSize) return;
    if (const std::size_t mark = head.find(kMark); mark > 0) {
      offset += std::min(mark, head.size() - kMark.size());
      continue;
    }
    Frame frame{};
    std::uint32_t expected = 0;
    ByteReader{head.substr(kMark.size())}(expected, frame.length, frame.number, frame.seal);
    const std::size_t size = Frame::kSize + frame.length;
    const std::string_view whole =
        size <= source.size - offset ? window.at(offset, size) : std::string_view();
    const bool sound = whole.size() == size && checksum(whole.substr(kChecked)) == expected;
    if (sound) visit(frame, whole.substr(Frame::kSize));
    offset += sound ? size : 1;
  }
}

}  // namespace tollsweep
