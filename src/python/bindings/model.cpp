// A study's model, scored at the caller's tolls.
#include "python/bindings/calls.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/study/reading/study_file.hpp"
#include "tollsweep/study/tasks/appraiser.hpp"

namespace tollsweep::python {
namespace {

using namespace py::literals;  // NOLINT(google-build-using-namespace)

// The lists get what was found in the files, even where those are then refused.
std::unique_ptr<Appraiser> load(const std::string& path, int threads, py::list& warnings,
                                py::list& assumptions) {
  LoadedStudy loaded;
  const auto tell = [&] {
    warnings.attr("extend")(texts_of(loaded.findings.warnings));
    assumptions.attr("extend")(texts_of(loaded.findings.assumptions));
  };
  try {
    released([&] { load_study(path, {}, loaded); });
  } catch (const InputError&) {
    tell();
    throw;
  }
  tell();
  return std::make_unique<Appraiser>(Appraiser::with_every_slope(std::move(loaded.study)), threads);
}

Proposal propose(const Appraiser& model, double alpha, const std::vector<std::string>& links,
                 Vector tolls, const std::optional<std::string>& scheme,
                 const std::string& scenario) {
  return {{alpha, model.scenario(scenario).id},
          model.design_of(links, std::move(tolls)),
          scheme ? &model.scheme(*scheme) : nullptr};
}

py::dict evaluate(Appraiser& model, const Proposal& proposal) {
  const ProposalScore scored = released([&] { return model.score(proposal); });
  const Score& score = scored.score;
  return py::dict("objective"_a = score.objective, "benefit"_a = score.benefit,
                  "benefit_error"_a = score.benefit_error, "revenue"_a = score.revenue,
                  "revenue_change"_a = score.revenue_change(), "travel_time"_a = score.travel_time,
                  "trips"_a = score.trips, "converged"_a = score.convergence.converged,
                  "residual"_a = score.convergence.residual, "flow_error"_a = score.flow_error,
                  "missed_share"_a = scored.missed_share, "flow"_a = bytes_of(score.flow),
                  "gradient"_a = bytes_of(score.gradient), "slope"_a = scored.slope);
}

py::dict facts_of(const Appraiser& model) {
  const Study& study = model.study();
  return py::dict("links"_a = texts_of(link_ids(study.network())),
                  "pairs"_a = study.network().pairs.size(), "schemes"_a = scheme_names(study),
                  "toll_unit"_a = text_of(toll_units(study.network())),
                  "missed_share"_a = study.model.missed_share);
}

py::tuple scheme_of(const Appraiser& model, const std::string& name) {
  const Scheme& scheme = model.scheme(name);
  return py::make_tuple(texts_of(arc_ids(model.study().network(), scheme.arcs)),
                        scheme.fixed_tolls);
}

}  // namespace

void bind_model(py::module_& module) {
  const py::class_<Proposal> opaque(module, "Proposal");
  py::class_<Appraiser>(module, "Appraiser")
      .def(py::init(&load))
      .def("facts", facts_of)
      .def("scheme", scheme_of)
      .def("propose", propose, py::keep_alive<0, 1>())
      .def("evaluate", evaluate)
      .def("skims", [](Appraiser& model, const Proposal& proposal) {
        return fields_of(released([&] { return model.skims(proposal); }));
      });
}

}  // namespace tollsweep::python
