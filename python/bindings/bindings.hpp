#pragma once

// activedisks._core takes and returns plain values, arrays and dicts. The classes, the defaults and
// the documentation are in the Python package around it.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <memory>
#include <vector>

#include "activedisks/errors.hpp"
#include "activedisks/options.hpp"
#include "activedisks/report.hpp"
#include "activedisks/snapshot.hpp"
#include "model/interruption.hpp"
#include "model/parameter_table.hpp"

namespace activedisks::python {

namespace nb = nanobind;

void bind_catalog(nb::module_& module);
void bind_files(nb::module_& module);
void bind_measurements(nb::module_& module);
void bind_runs(nb::module_& module);
void bind_simulation(nb::module_& module);

using Points = nb::ndarray<const double, nb::shape<-1, 2>, nb::c_contig, nb::device::cpu>;

/// A copy, which other Python threads cannot change during the work.
std::vector<Vec2> to_vectors(const Points& points);
/// From an activedisks.Frame.
/// Each is x1, y1, x2, y2 and the radius.
nb::tuple rows_of(const Obstacles& obstacles);
/// A number, or the word that it stands for.
nb::object to_object(const Parameter& parameter, double value);
Snapshot from_frame(nb::handle frame);

/// The arguments of activedisks.Frame.
nb::dict to_dict(Snapshot snapshot);
/// With the defaults for its measurements.
nb::dict with_model(Snapshot snapshot, std::optional<double> persistence_time, double contact_gap);
nb::dict to_dict(const Report& report);
/// The fields of a frame's Origin.
nb::dict to_origin(const Parameters& model, std::uint64_t random_key);
/// Arrays by column name.
nb::dict to_dict(const Table& table);

/// From functions of such arguments, by name. They may be called without the GIL. All three must
/// outlive them, and the last two must have their values by the first call.
std::vector<Observable> to_observables(const nb::dict& functions,
                                       const std::optional<double>& persistence_time,
                                       const std::optional<double>& contact_gap);

/// An array that takes over the vector. An item that holds several scalars becomes a row.
template <class Scalar, class Item>
nb::object to_array(std::vector<Item> items) {
  constexpr auto width = sizeof(Item) / sizeof(Scalar);  // NOLINT(bugprone-sizeof-expression)
  auto held = std::make_unique<std::vector<Item>>(std::move(items));
  const nb::capsule owner(held.get(),
                          [](void* p) noexcept { delete static_cast<std::vector<Item>*>(p); });
  std::vector<Item>& owned = *held.release();
  const std::size_t shape[] = {owned.size(), width};
  return nb::cast(nb::ndarray<nb::numpy, Scalar>(owned.data(), width == 1 ? 1 : 2, shape, owner));
}

/// Text that may quote a damaged file, and names options as keywords where it had flags.
nb::str to_message(std::string text);
/// Writes to the package's logger, at "info" or "warning", with or without the GIL.
Notify logger(const char* level);

/// While this lives, other Python threads run. OpenMP keeps to the cores that are available, and
/// gets its setting back afterwards, since other modules share it.
class WithoutGil {
 public:
  WithoutGil();
  ~WithoutGil();

 private:
  nb::gil_scoped_release released_;
  int threads_before_;
};

/// Throws what a signal's handler raises, such as KeyboardInterrupt. It takes the GIL.
void check_signals();

/// For work that may be abandoned, as it is after Ctrl-C.
template <class Work>
auto without_gil(Work work) {
  const WithoutGil released;
  const Interruptible by_signals(check_signals);
  return work();
}

}  // namespace activedisks::python
