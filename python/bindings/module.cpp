#include <system_error>

#include "activedisks/theory.hpp"
#include "activedisks/version.hpp"
#include "python/bindings/bindings.hpp"
#include "settings/values.hpp"

namespace activedisks::python {
namespace {

void translate(const std::exception_ptr& failure, void* /*payload*/) {
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    PyErr_SetObject(PyExc_ValueError, to_message(error.what()).ptr());
  } catch (const std::system_error& error) {
    PyErr_SetObject(PyExc_OSError, to_message(error.what()).ptr());
  }
}

void bind_theory(nb::module_& module) {
  module.def("free_msd", free_msd);
  module.def("free_diffusion", free_diffusion);
  nb::class_<AggregationModel>(module, "AggregationModel")
      .def(nb::init<double>())
      .def("bound_fraction", &AggregationModel::bound_fraction)
      .def("steady_bound_fraction", &AggregationModel::steady_bound_fraction)
      .def("concentration", &AggregationModel::concentration)
      .def("steady_concentration", &AggregationModel::steady_concentration)
      .def("mean_cluster_size", &AggregationModel::mean_cluster_size)
      .def("weighted_cluster_size", &AggregationModel::weighted_cluster_size);
}

void bind(nb::module_& module) {
  nb::register_exception_translator(translate);
  module.def("version", version);
  module.def("to_count",
             [](const std::string& name, const std::string& text) { return to_count(name, text); });
  bind_catalog(module);
  bind_files(module);
  bind_measurements(module);
  bind_runs(module);
  bind_simulation(module);
  bind_theory(module);
}

}  // namespace
}  // namespace activedisks::python

NB_MODULE(_core, module) { activedisks::python::bind(module); }
