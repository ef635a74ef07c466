#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "activedisks/options.hpp"
#include "analysis/description.hpp"

namespace activedisks {

using Described = std::shared_ptr<const Description>;

/// Every measurement that --measure can name.
const std::vector<Described>& catalog();

/// Its results, with those of each species if there are two.
std::vector<Quantity> results_of(const Description& description, bool two_species);
/// The acceptance, and then every result of the catalog.
const std::vector<Quantity>& known_results();
/// False for a key that is not known.
bool has_trait(const std::string& key, unsigned any_of);
/// Those of the catalog, and of the ages.
std::vector<Curve> known_curves();
const std::set<std::string>& known_tables();

/// What is known of the disks that are to be measured.
struct Subject {
  /// The longest.
  std::optional<double> persistence_time{};
  bool square = true;
  /// How many of the tracers are B, if there are two species.
  std::optional<std::uint64_t> tracers_b{};
  /// Whether they are few or short-lived, as in a tracking table.
  bool tracks = false;
  /// A run's --sample-every, which a costly measurement of the motion may keep to.
  std::uint64_t sample_every = 1;
  Environment environment{};
  /// δ0.
  double max_step = Parameters().max_step;
  /// Free disks may lie in heaps.
  bool interacting = true;
  /// Needed only among obstacles.
  Box box{};
};

/// The measurements that are to be made, and all that they need to know.
struct Selection {
  /// In the catalog's order, and then the user's own.
  std::vector<Described> chosen;
  MeasureOptions options;
  Subject subject;
  /// Those that were named, but have an obstacle.
  std::vector<Described> left_out{};

  /// Those that are named, and the options' observables.
  static Selection of(const std::set<std::string>& names, MeasureOptions options,
                      Subject subject = {});

  bool needs(Need need) const;
  bool has_structure() const;
  bool has_motion() const;
  /// Whether every measurement of one frame needs one of these.
  bool structure_needs_only(std::initializer_list<Need> sums) const;
};

/// Throws InputError if its name cannot be that of a new result.
Description describe_observable(const Observable& observable);

}  // namespace activedisks
