#include <omp.h>

#include <algorithm>

#include "activedisks/engine.hpp"
#include "python/bindings/bindings.hpp"
#include "settings/table.hpp"
#include "settings/values.hpp"

namespace activedisks::python {
namespace {

/// From an array with a value for each disk, or None.
template <class Item, class Scalar>
std::vector<Item> to_column(nb::handle values) {
  using Column = nb::ndarray<const Scalar, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
  if (values.is_none()) return {};
  const auto column = nb::cast<Column>(values);
  std::vector<Item> items(column.shape(0));
  for (std::size_t i = 0; i < items.size(); ++i) items[i] = static_cast<Item>(column(i));
  return items;
}

/// From an Environment of the module, whose fields are the keys of a run file.
Environment to_environment(nb::handle around) {
  return parameters_of(to_options(nb::cast<Settings>(around.attr("_settings")))).environment();
}

nb::dict fields_of(const Environment& around) {
  nb::dict fields;
  fields["walls"] = wall_names()[static_cast<std::size_t>(around.walls)];
  fields["obstacles"] = rows_of(around.obstacles);
  fields["force_x"] = around.force.x;
  fields["force_y"] = around.force.y;
  fields["trap"] = around.trap;
  fields["response"] = around.response;
  return fields;
}

}  // namespace

nb::tuple rows_of(const Obstacles& obstacles) {
  nb::list rows;
  for (const auto& [from, to, radius] : obstacles.list())
    rows.append(nb::make_tuple(from.x, from.y, to.x, to.y, radius));
  return nb::tuple(rows);
}

nb::object to_object(const Parameter& parameter, double value) {
  return parameter.choices.empty() ? nb::cast(value) : nb::cast(parameter.text(value));
}

std::vector<Vec2> to_vectors(const Points& points) {
  std::vector<Vec2> vectors(points.shape(0));
  for (std::size_t i = 0; i < vectors.size(); ++i) vectors[i] = {points(i, 0), points(i, 1)};
  return vectors;
}

Snapshot from_frame(nb::handle frame) {
  const auto steps = nb::cast<std::optional<Points>>(frame.attr("steps"));
  Snapshot snapshot{.time = nb::cast<std::uint64_t>(frame.attr("time")),
                    .positions = to_vectors(nb::cast<Points>(frame.attr("_given_positions"))),
                    .steps = steps ? to_vectors(*steps) : std::vector<Vec2>(),
                    .unwrapped = nb::cast<bool>(frame.attr("unwrapped")),
                    .species = to_column<Species, std::uint8_t>(frame.attr("species")),
                    .diameters = to_column<double, double>(frame.attr("diameters")),
                    .ids = to_column<std::int64_t, std::int64_t>(frame.attr("ids")),
                    .periodic = Periodicity::named(nb::cast<std::string>(frame.attr("periodic")))};
  const nb::object box = frame.attr("box");
  snapshot.set_sides({nb::cast<double>(box.attr("Lx")), nb::cast<double>(box.attr("Ly"))});
  snapshot.set_environment(to_environment(frame.attr("environment")));
  if (snapshot.environment.walls == Walls::circle && !snapshot.sides().is_square())
    throw InputError("a round wall needs a square box");
  return snapshot;
}

nb::dict to_dict(Snapshot snapshot) {
  nb::dict frame;
  frame["positions"] = to_array<double>(std::move(snapshot.positions));
  if (!snapshot.steps.empty()) frame["steps"] = to_array<double>(std::move(snapshot.steps));
  if (!snapshot.species.empty())
    frame["species"] = to_array<std::uint8_t>(std::move(snapshot.species));
  if (!snapshot.diameters.empty())
    frame["diameters"] = to_array<double>(std::move(snapshot.diameters));
  if (!snapshot.ids.empty()) frame["ids"] = to_array<std::int64_t>(std::move(snapshot.ids));
  frame["periodic"] = snapshot.periodic.name();
  frame["box"] = nb::make_tuple(snapshot.sides().x, snapshot.sides().y);
  if (!snapshot.environment.is_empty()) frame["environment"] = fields_of(snapshot.environment);
  frame["time"] = snapshot.time;
  frame["unwrapped"] = snapshot.unwrapped;
  return frame;
}

nb::dict with_model(Snapshot snapshot, std::optional<double> persistence_time, double contact_gap) {
  nb::dict frame = to_dict(std::move(snapshot));
  frame["tau"] = persistence_time;
  frame["contact_gap"] = contact_gap;
  return frame;
}

std::vector<Observable> to_observables(const nb::dict& functions,
                                       const std::optional<double>& persistence_time,
                                       const std::optional<double>& contact_gap) {
  std::vector<Observable> observables;
  for (const auto& [name, callable] : functions) {
    const auto of_frame = [&, function = nb::handle(callable)](const Snapshot& snapshot) {
      const nb::gil_scoped_acquire gil;
      const auto call = [&] {
        return nb::cast<double>(
            function(with_model(snapshot, persistence_time, contact_gap.value())));
      };
      try {
        return call();
      } catch (const nb::python_error& error) {
        if (!error.matches(PyExc_KeyboardInterrupt)) throw;
      }
      // Ctrl-C is put off until the sample is whole, so that the run can still write a checkpoint.
      const double value = call();
      PyErr_SetInterrupt();
      return value;
    };
    observables.push_back({nb::cast<std::string>(name), of_frame});
  }
  return observables;
}

nb::dict to_origin(const Parameters& model, std::uint64_t random_key) {
  nb::dict rule;
  for (const Parameter& parameter : model_parameters()) {
    const Parameter::Value value = parameter.option_for(model);
    if (parameter.from_start != Parameter::FromStart::passed_on) continue;
    // The rule of a frame that an earlier release pickled lacks the newer keys.
    if (!value && parameter.in_seed == Parameter::InSeed::if_changed) continue;
    rule[parameter.key.c_str()] = value ? to_object(parameter, *value) : nb::none();
  }
  if (!model.interacting()) rule["phi"] = 0;
  nb::dict origin;
  origin["rule"] = rule;
  origin["random_key"] = random_key;
  return origin;
}

nb::dict to_dict(const Table& table) {
  nb::dict columns;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    std::vector<double> column(table.rows.size());
    std::ranges::transform(table.rows, column.begin(), [i](const auto& row) { return row[i]; });
    columns[table.columns[i].c_str()] = to_array<double>(std::move(column));
  }
  return columns;
}

nb::dict to_dict(const Report& report) {
  nb::dict results;
  for (const auto& [key, result] : report.results) {
    results[key.c_str()] = nb::none();
    if (result) results[key.c_str()] = nb::make_tuple(result->value, result->error);
  }
  nb::dict tables;
  for (const auto& [name, table] : report.tables) tables[name.c_str()] = to_dict(table);
  nb::dict missing;
  for (const auto& [key, reason] : report.missing) missing[key.c_str()] = to_message(reason);
  nb::dict caveats;
  for (const auto& [key, caveat] : report.caveats)
    caveats[key.c_str()] = nb::make_tuple(to_string(caveat.kind), caveat.reason);

  nb::dict fields;
  fields["results"] = results;
  fields["tables"] = tables;
  fields["details"] = report.details;
  fields["missing"] = missing;
  fields["caveats"] = caveats;
  fields["warnings"] = report.warnings;
  return fields;
}

nb::str to_message(std::string text) {
  replace_all(text, "; see --help", "");
  replace_all(text, "--overwrite", "overwrite=True");
  text = with_keys(text);
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

Notify logger(const char* level) {
  return [level](const std::string& line) {
    const nb::gil_scoped_acquire gil;
    nb::module_::import_("logging").attr("getLogger")("activedisks").attr(level)(to_message(line));
  };
}

void check_signals() {
  const nb::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

WithoutGil::WithoutGil() : threads_before_(omp_get_max_threads()) {
  static const int cores = available_cores();
  omp_set_num_threads(std::min(threads_before_, cores));
}

WithoutGil::~WithoutGil() { omp_set_num_threads(threads_before_); }

}  // namespace activedisks::python
