// What the measurements and the parameters say of themselves, for tables, figures and the page.

#include "analysis/catalog.hpp"

#include <nanobind/stl/set.h>

#include "model/parameter_table.hpp"
#include "python/bindings/bindings.hpp"
#include "settings/table.hpp"

namespace activedisks::python {
namespace {

std::string with_unit(const std::string& label, const std::string& unit) {
  return unit.empty() ? label : label + " (" + unit + ")";
}

nb::dict known_quantities() {
  nb::dict all;
  for (const Quantity& result : known_results()) {
    all[result.key.c_str()] =
        nb::make_tuple(result.title, with_unit(result.label, result.unit),
                       result.is(Quantity::logarithmic), result.is(Quantity::share));
  }
  return all;
}

nb::list known_curves() {
  nb::list all;
  for (const Described& measurement : catalog()) {
    for (const Curve& curve : measurement->curves) {
      const std::string log =
          std::string(curve.x.logarithmic ? "x" : "") + (curve.y.logarithmic ? "y" : "");
      all.append(nb::make_tuple(curve.table, curve.title,
                                nb::make_tuple(curve.x.column, curve.y.column, curve.error_column),
                                with_unit(curve.x.label, curve.x.unit),
                                with_unit(curve.y.label, curve.y.unit), log, curve.caption,
                                curve.family));
    }
  }
  return all;
}

nb::dict known_parameters() {
  nb::dict all;
  for (const Parameter& parameter : model_parameters())
    all[parameter.key.c_str()] = nb::make_tuple(parameter.symbol, parameter.label);
  return all;
}

}  // namespace

void bind_catalog(nb::module_& module) {
  module.def("known_results", known_quantities);
  module.def("known_curves", known_curves);
  module.def("known_tables", known_tables);
  module.def("known_parameters", known_parameters);
  module.def("measure_keys", measure_keys);
}

}  // namespace activedisks::python
