#include "tollsweep/store/file/record.hpp"

#include <zlib.h>

#include <algorithm>

namespace tollsweep {
namespace {

constexpr std::string_view kMark = "\xA7tsr";
constexpr std::size_t kPiece = 1 << 20;
// Outside base, a key has this added to its kind, and ends with its scenario.
constexpr std::uint8_t kInScenario = 0x80;

// One name's values for all of a task's points.
template <typename Value>
struct Named {
  std::string name;
  std::vector<Value> values;

  friend void fields(auto& archive, Either<Named> auto& named) {
    archive(named.name, named.values);
  }
};

struct NamedValues {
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

void take(const Named<double>& stored, std::vector<Point>& points) {
  const std::optional<Column> column = Column::named(stored.name);
  for (int i = 0; column && i < size_of(points); ++i) points[i].set(*column, stored.values.at(i));
}

void take(Named<Vector>& column, std::vector<Point>& points) {
  const std::optional<List> list = List::named(column.name);
  for (int i = 0; i < size_of(points); ++i) {
    Vector& values = column.values.at(i);
    if (column.name == "arcs") {
      points[i].design.arcs.assign(values.begin(), values.end());
    } else if (column.name == "tolls") {
      points[i].design.tolls = std::move(values);
    } else if (list) {
      points[i].set_list(*list, std::move(values));
    }
  }
}

}  // namespace

void write_key(ByteWriter& writer, const TaskKey& key) {
  const int flag = key.at.in_base() ? 0 : kInScenario;
  writer(static_cast<std::uint8_t>(static_cast<int>(key.kind) | flag), key.scheme, key.at.alpha,
         key.link_set, key.index);
  if (flag != 0) writer(key.at.scenario);
}

TaskKey read_key(ByteReader& reader) {
  TaskKey key;
  std::uint8_t kind = 0;
  reader(kind, key.scheme, key.at.alpha, key.link_set, key.index);
  key.kind = static_cast<TaskKind>(kind & ~kInScenario);
  if ((kind & kInScenario) != 0) reader(key.at.scenario);
  return key;
}

std::string encode_result(const TaskResult& result) {
  const std::vector<Point>& points = result.points;
  NamedValues columns;
  for (const Column& column : Column::all())
    columns.add(column.heading(), points, [&](const Point& point) { return point.get(column); });
  columns.add("arcs", points, [](const Point& point) {
    return Vector(point.design.arcs.begin(), point.design.arcs.end());
  });
  columns.add("tolls", points, [](const Point& point) { return point.design.tolls; });
  for (const List& list : List::all())
    columns.add(list.heading(), points, [&](const Point& point) { return point.list(list); });
  ByteWriter writer;
  write_key(writer, result.key);
  writer(result.error, result.seconds, static_cast<std::uint32_t>(points.size()), columns.numbers,
         columns.lists);
  return writer.take();
}

TaskResult decode_head(std::string_view payload) {
  TaskResult result;
  ByteReader reader(payload);
  result.key = read_key(reader);
  reader(result.error);
  return result;
}

TaskResult decode_result(std::string_view payload) {
  TaskResult result;
  std::uint32_t count = 0;
  NamedValues columns;
  ByteReader reader(payload);
  result.key = read_key(reader);
  reader(result.error, result.seconds, count, columns.numbers, columns.lists);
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
