// A store as it stood when it was opened.
#include "python/bindings/calls.hpp"
#include "python/bindings/column_writer.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/store/exports/export.hpp"
#include "tollsweep/store/exports/report_tables.hpp"
#include "tollsweep/store/exports/stored_skims.hpp"
#include "tollsweep/study/reporting/warnings.hpp"

namespace tollsweep::python {
namespace {

using namespace py::literals;  // NOLINT(google-build-using-namespace)

struct OpenStore {
  explicit OpenStore(const std::string& path)
      : snapshot(read_store(path)), outcome(outcome_of(snapshot.study, snapshot.journal)) {}

  Snapshot snapshot;
  Outcome outcome;
};

py::dict state_of(const OpenStore& store) {
  const Study& study = store.snapshot.study;
  const Outcome& outcome = store.outcome;
  return py::dict("alphas"_a = study.alphas, "schemes"_a = scheme_names(study),
                  "periods"_a = texts_of(period_names(study.network())), "done"_a = outcome.done,
                  "failed"_a = outcome.failures.size(), "left"_a = outcome.left,
                  "unconverged"_a = outcome.unconverged,
                  "crs"_a = text_of(study.network().geometry.crs),
                  "damage"_a = text_of(store.snapshot.damage),
                  "warnings"_a = texts_of(warnings_of(study, outcome, true)));
}

// Each column's name, its numbers, its texts and their codes. Then the links of the rows, likewise.
py::tuple table_of(const OpenStore& store, const std::string& table,
                   std::vector<std::string> schemes, Vector alphas,
                   std::vector<std::string> scenarios, std::vector<std::string> periods,
                   bool with_arcs) {
  ColumnWriter writer(with_arcs);
  released([&] {
    if (with_arcs) check_drawable(store.snapshot.study.network(), table);
    export_table(
        store.snapshot, table,
        {std::move(schemes), std::move(alphas), std::move(scenarios), false, std::move(periods)},
        writer);
  });
  py::list columns;
  for (ColumnWriter::Cells& cells : writer.columns) {
    columns.append(py::make_tuple(cells.name, bytes_of(std::exchange(cells.numbers, {})),
                                  texts_of(cells.texts.values), bytes_of(cells.texts.codes)));
  }
  return py::make_tuple(columns, writer.arcs.values, bytes_of(writer.arcs.codes));
}

std::vector<std::pair<double, double>> course_of(const OpenStore& store, int arc) {
  const Network& network = store.snapshot.study.network();
  std::vector<std::pair<double, double>> points;
  if (arc < 0 || arc >= network.link_count()) return points;
  for (const auto& [x, y] : line_of(network, arc)) points.emplace_back(x, y);
  return points;
}

py::dict skims_from(const OpenStore& store, std::optional<std::string> scheme,
                    std::optional<double> alpha, std::string scenario,
                    std::optional<std::string> links, std::optional<double> toll,
                    std::optional<std::string> period, int threads) {
  const SkimChoice choice{std::move(scheme), alpha, std::move(scenario),
                          std::move(links),  toll,  std::move(period)};
  return fields_of(released([&] { return stored_skims(store.snapshot, choice, threads); }));
}

}  // namespace

void bind_store(py::module_& module) {
  module.attr("tables") = table_names();
  py::class_<OpenStore>(module, "Store")
      .def(py::init([](const std::string& path) {
        return released([&] { return std::make_unique<OpenStore>(path); });
      }))
      .def("state", state_of)
      .def("table", table_of)
      .def("course", course_of)
      .def("skims", skims_from)
      .def("write_report_tables", [](const OpenStore& store, const std::string& folder) {
        released([&] { write_report_tables(store.snapshot, store.outcome, folder); });
      });
}

}  // namespace tollsweep::python
