// What the measurements and the parameters say of themselves, for tables, figures and the page.

#include "analysis/catalog.hpp"

#include <nanobind/stl/set.h>

#include "model/parameter_table.hpp"
#include "picture/palette.hpp"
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
                       result.is(Quantity::logarithmic), result.is(Quantity::fraction));
  }
  return all;
}

nb::list curves() {
  nb::list all;
  for (const Curve& curve : known_curves()) {
    const std::string log =
        std::string(curve.x.logarithmic ? "x" : "") + (curve.y.logarithmic ? "y" : "");
    all.append(nb::make_tuple(curve.table, curve.title,
                              nb::make_tuple(curve.x.column, curve.y.column, curve.error_column),
                              with_unit(curve.x.label, curve.x.unit),
                              with_unit(curve.y.label, curve.y.unit), log, curve.caption,
                              curve.family));
  }
  return all;
}

nb::dict known_parameters() {
  nb::dict all;
  for (const Parameter& parameter : model_parameters())
    all[parameter.key.c_str()] = nb::make_tuple(parameter.symbol, parameter.label);
  return all;
}

nb::list known_settings() {
  nb::list all;
  for (const Setting& row : run_settings())
    all.append(nb::make_tuple(row.group, row.key, row.placeholder, row.help, row.range));
  return all;
}

std::vector<std::string> changeable_keys() {
  std::vector<std::string> keys;
  for (const Parameter& parameter : model_parameters()) {
    if (parameter.may_change()) keys.push_back(parameter.key);
  }
  return keys;
}

nb::list colours_of_species() {
  nb::list all;
  for (const Rgb colour : species_colours)
    all.append(nb::make_tuple(colour.red / 255.0, colour.green / 255.0, colour.blue / 255.0));
  return all;
}

}  // namespace

void bind_catalog(nb::module_& module) {
  module.def("known_results", known_quantities);
  module.def("known_curves", curves);
  module.def("known_tables", known_tables);
  module.def("known_parameters", known_parameters);
  module.def("known_settings", known_settings);
  module.def("changeable_keys", changeable_keys);
  module.def("species_colours", colours_of_species);
  module.def("measure_keys", measure_keys);
}

}  // namespace activedisks::python
