// A study's model, scored at the caller's tolls.
#include "python/bindings/calls.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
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

// `periods` has one for each link, which is blank for the whole day.
Proposal propose(const Appraiser& model, double alpha, const std::vector<std::string>& links,
                 const std::vector<std::string>& periods, const Vector& tolls,
                 const std::optional<std::string>& scheme, const std::string& scenario) {
  if (links.size() != tolls.size()) {
    throw InputError("{} given for {}; give one for each", counted(size_of(tolls), "toll"),
                     counted(size_of(links), "link"));
  }
  std::vector<NamedToll> named;
  named.reserve(links.size());
  for (int i = 0; i < size_of(links); ++i) named.push_back({links[i], tolls[i], periods.at(i)});
  return model.propose({alpha, model.scenario(scenario).id}, named,
                       scheme ? &model.scheme(*scheme) : nullptr);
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
                  "periods"_a = texts_of(period_names(study.network())),
                  "pairs"_a = study.network().pairs.size(), "schemes"_a = scheme_names(study),
                  "toll_unit"_a = text_of(toll_units(study.network())),
                  "missed_share"_a = study.model.missed_share);
}

py::tuple scheme_of(const Appraiser& model, const std::string& name) {
  const Scheme& scheme = model.scheme(name);
  return py::make_tuple(texts_of(arc_ids(model.study().network(), model.arcs_of(scheme.name))),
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
      .def("skims", [](Appraiser& model, const Proposal& proposal,
                       const std::optional<std::string>& period) {
        return fields_of(released([&] { return model.skims(proposal, model.period(period)); }));
      });
}

}  // namespace tollsweep::python
