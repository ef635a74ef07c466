#include "analysis/catalog.hpp"

#include <algorithm>

#include "analysis/motion/ageing.hpp"

namespace activedisks {

/// Calls `describe_NAME`, which the measurement's own file defines.
#define MEASUREMENT(name)                                          \
  [] {                                                             \
    extern Description describe_##name();                          \
    return std::make_shared<const Description>(describe_##name()); \
  }()

const std::vector<Described>& catalog() {
  // Results are shown in this order. Checkpoints of formats 1 and 2 hold their sums in it too, so
  // a new line may go anywhere, but none may move.
  // clang-format off
  static const std::vector<Described> all{
      MEASUREMENT(clusters),
      MEASUREMENT(msd),
      MEASUREMENT(shapes),
      MEASUREMENT(sq),
      MEASUREMENT(gr),
      MEASUREMENT(density),
      MEASUREMENT(psi6),
      MEASUREMENT(g6),
      MEASUREMENT(voronoi),
      MEASUREMENT(fluctuations),
      MEASUREMENT(pressure),
      MEASUREMENT(profile),
      MEASUREMENT(fs),
      MEASUREMENT(vanhove),
      MEASUREMENT(cage),
      MEASUREMENT(overlap),
      MEASUREMENT(flow),
      MEASUREMENT(velocity),
      MEASUREMENT(response),
      MEASUREMENT(walls),
      MEASUREMENT(radial),
  };
  // clang-format on
  return all;
}

#undef MEASUREMENT

std::vector<Quantity> results_of(const Description& description, bool two_species) {
  std::vector<Quantity> results;
  for (const Quantity& result : description.results) {
    results.push_back(result);
    if (!two_species || !result.is(Quantity::by_species)) continue;
    for (const auto& [suffix, of] : {std::pair{"_a", " of A"}, {"_b", " of B"}}) {
      results.push_back({result.key + suffix, result.title + of, result.label, result.unit,
                         result.traits & ~(Quantity::always_listed | Quantity::awaited)});
    }
  }
  return results;
}

const std::vector<Quantity>& known_results() {
  static const std::vector<Quantity> all = [] {
    std::vector<Quantity> results{{"acceptance", "Acceptance", "Accepted / trials", "",
                                   Quantity::headline | Quantity::fraction | Quantity::awaited}};
    for (const Described& measurement : catalog())
      std::ranges::copy(results_of(*measurement, true), std::back_inserter(results));
    return results;
  }();
  return all;
}

bool has_trait(const std::string& key, unsigned any_of) {
  const auto found = std::ranges::find(known_results(), key, &Quantity::key);
  return found != known_results().end() && found->is(any_of);
}

std::vector<Curve> known_curves() {
  std::vector<Curve> curves;
  for (const Described& measurement : catalog())
    std::ranges::copy(measurement->curves, std::back_inserter(curves));
  std::ranges::copy(Ageing::curves(), std::back_inserter(curves));
  return curves;
}

const std::set<std::string>& known_tables() {
  static const std::set<std::string> all = [] {
    std::set<std::string> tables{"series"};
    for (const Curve& curve : known_curves()) {
      tables.insert(curve.table);
      if (curve.by_species) tables.insert({curve.table + "_a", curve.table + "_b"});
    }
    return tables;
  }();
  return all;
}

Selection Selection::of(const std::set<std::string>& names, MeasureOptions options,
                        Subject subject) {
  Selection selection{{}, std::move(options), subject};
  for (const Described& measurement : catalog()) {
    if (!names.contains(measurement->name)) continue;
    const bool is_right = measurement->obstacle(selection.subject.environment) == nullptr;
    (is_right ? selection.chosen : selection.left_out).push_back(measurement);
  }
  for (const Observable& observable : selection.options.observables)
    selection.chosen.push_back(
        std::make_shared<const Description>(describe_observable(observable)));
  return selection;
}

bool Selection::needs(Need need) const {
  return std::ranges::any_of(chosen, [need](const Described& some) { return some->need == need; });
}

bool Selection::has_structure() const { return !structure_needs_only({}); }

bool Selection::has_motion() const {
  return std::ranges::any_of(chosen, [](const Described& some) { return !some->of_frames; });
}

bool Selection::structure_needs_only(std::initializer_list<Need> sums) const {
  return std::ranges::all_of(chosen, [sums](const Described& some) {
    return !some->of_frames || std::ranges::count(sums, some->need) > 0;
  });
}

}  // namespace activedisks
