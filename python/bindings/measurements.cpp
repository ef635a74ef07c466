#include <nanobind/stl/complex.h>
#include <omp.h>

#include "activedisks/clusters.hpp"
#include "activedisks/hexatic.hpp"
#include "activedisks/measure.hpp"
#include "activedisks/motion.hpp"
#include "activedisks/structure.hpp"
#include "activedisks/voronoi.hpp"
#include "python/bindings/bindings.hpp"
#include "run/prepare.hpp"
#include "settings/table.hpp"

namespace activedisks::python {
namespace {

template <class Measurement, class... Options>
auto on_frame(Measurement measurement, nb::handle frame, const Options&... options) {
  const Snapshot snapshot = from_frame(frame);
  return without_gil([&] { return measurement(snapshot, options...); });
}

template <class Measurement, class... Options>
auto on_pair(Measurement measurement, const Points& before, const Points& after,
             Options... options) {
  const std::vector<Vec2> from = to_vectors(before);
  const std::vector<Vec2> to = to_vectors(after);
  return without_gil([&] { return measurement(from, to, options...); });
}

template <auto measurement, class... Options>
nb::tuple estimate_on_pair(const Points& before, const Points& after, Options... options) {
  const Estimate estimate = on_pair(measurement, before, after, options...);
  return nb::make_tuple(estimate.value, estimate.error);
}

nb::dict analyze_frames(const nb::iterable& frames, const Settings& settings,
                        const nb::dict& observables) {
  RunOptions given = to_options(settings);
  given.measure.observables =
      to_observables(observables, given.persistence_time, given.measure.contact_gap);
  FrameAnalysis analysis(given.measure, given.persistence_time);
  const int threads = without_gil([&] { return use_threads(given.engine.threads, {}); });
  const auto add = [&](const Snapshot& snapshot) {
    omp_set_num_threads(threads);
    analysis.add(snapshot);
  };
  for (const nb::handle frame : frames) {
    on_frame(add, frame);
    check_signals();
  }
  Report report;
  without_gil([&] { analysis.write_to(report); });
  return to_dict(report);
}

}  // namespace

void bind_measurements(nb::module_& module) {
  module.def("analyze", analyze_frames);

  module.def("find_clusters", [](nb::handle frame, double contact_gap) {
    Clusters clusters = on_frame(find_clusters, frame, contact_gap);
    return nb::make_tuple(to_array<std::uint32_t>(std::move(clusters.labels)),
                          to_array<std::uint32_t>(std::move(clusters.sizes)),
                          to_array<std::uint32_t>(std::move(clusters.wrapping)));
  });
  module.def("cluster_shapes", [](nb::handle frame, double contact_gap) {
    return to_array<double>(on_frame(cluster_shapes, frame, contact_gap));
  });
  module.def("hexatic_order", [](nb::handle frame) {
    return to_array<std::complex<double>>(on_frame(hexatic_order, frame));
  });
  module.def("voronoi_sides", [](nb::handle frame) {
    return to_array<std::uint32_t>(on_frame(voronoi_sides, frame));
  });
  module.def("structure_factor", [](nb::handle frame, const Points& wave_vectors) {
    return to_array<double>(on_frame(structure_factor, frame, to_vectors(wave_vectors)));
  });

  module.def("mean_squared_displacement", estimate_on_pair<mean_squared_displacement>);
  module.def("self_scattering", estimate_on_pair<self_scattering, double>);
  module.def("non_gaussian_parameter", estimate_on_pair<non_gaussian_parameter>);
  module.def("van_hove", [](const Points& before, const Points& after) {
    return to_dict(on_pair(van_hove, before, after));
  });
}

}  // namespace activedisks::python
