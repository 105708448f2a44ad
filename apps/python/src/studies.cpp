#include <nanobind/stl/map.h>

#include "call.hpp"
#include "corbel/study.hpp"
#include "corbel/subsystems/registry.hpp"

namespace corbel::python {
namespace {

nb::dict progress_fields(const Study::Progress& progress) {
  nb::dict fields;
  fields["cases"] = progress.cases;
  fields["finished"] = progress.finished;
  fields["resumed"] = progress.resumed;
  fields["seconds"] = progress.seconds;
  return fields;
}

nb::dict study_fields(const StudyResult& result) {
  nb::dict statuses;
  for (const auto& [status, count] : result.statuses) {
    statuses[to_text(to_string(status))] = count;
  }
  nb::dict fields = progress_fields(result);
  fields["statuses"] = statuses;
  fields["notes"] = to_list(result.notes);
  fields["feasible"] = result.feasible;
  nb::list scatter;
  for (const auto& [name, mean, deviation, percentiles, shares] : result.scatter) {
    scatter.append(nb::make_tuple(to_text(name), mean, deviation, percentiles, Values(shares)));
  }
  fields["scatter"] = scatter;
  nb::list risks;
  for (const auto& [limit, failures, probability, lower, upper] : result.risks) {
    risks.append(nb::make_tuple(to_text(limit), failures, probability, lower, upper));
  }
  fields["risks"] = risks;
  fields["best"] = nb::none();
  if (const auto& best = result.best) {
    fields["best"] = nb::make_tuple(best->number, best->objective, Values(best->values));
  }
  return fields;
}

std::pair<nb::dict, nb::object> run_for_python(Study study, const Options& options,
                                               const std::filesystem::path& folder, bool mpi,
                                               nb::handle observer, nb::handle should_stop) {
  Call call(should_stop);
  study.mpi = mpi;
  study.options = options;
  study.options.should_stop = [&] { return call.should_stop(); };
  if (!observer.is_none()) {
    study.observer = [&](const Study::Progress& progress) {
      call.call_back([&] { observer(progress_fields(progress)); });
    };
  }
  StudyResult result;
  nb::object error = call.run([&] { result = run_study(study, folder); });
  return {study_fields(result), std::move(error)};
}

}  // namespace

void bind_studies(nb::module_& module) {
  using Factors = std::vector<Study::Factor>;
  nb::class_<Study::Factor>(module, "Factor")
      .def(
          nb::init<std::string, std::vector<double>, double, double, std::size_t, bool, Location>())
      .def("distribute", [](Study::Factor& self, int distribution, double mean, double deviation) {
        self.distribution = static_cast<Study::Distribution>(distribution);
        self.mean = mean;
        self.deviation = deviation;
      });

  nb::class_<Study>(module, "Study")
      .def(nb::init<Model>())
      .def_ro("model", &Study::model, nb::rv_policy::copy)
      .def_ro("options", &Study::options, nb::rv_policy::copy)
      .def_rw("title", &Study::title)
      .def_rw("table", &Study::table)
      .def_rw("grid", &Study::grid)
      .def_rw("starts", &Study::starts)
      .def_rw("seed", &Study::seed)
      .def_rw("record", &Study::record)
      .def_rw("retry_failed", &Study::retry_failed)
      .def_rw("where", &Study::where)
      .def("set_samples",
           [](Study& self, int method, std::size_t count, Factors factors) {
             self.samples = {static_cast<Study::Sampling>(method), count, std::move(factors)};
           })
      .def("set_mode", [](Study& self, int mode) { self.mode = static_cast<Study::Mode>(mode); })
      .def("set_design", [](Study& self, const Values& design) { self.options.start = design; })
      .def("run", run_for_python, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
           nb::arg().none());

  module.def(
      "load_study",
      [](const std::filesystem::path& file) { return load_study(file, subsystems::registry()); },
      nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace corbel::python
