#include "analysis/time_series.hpp"

#include <algorithm>
#include <utility>

#include "analysis/statistics.hpp"

namespace activedisks {
namespace {

/// A fit or a verdict needs more than one frame.
bool suits_one_frame(const Quantity& result) {
  return !result.is(Quantity::fitted | Quantity::verdict);
}

}  // namespace

TimeSeries::TimeSeries(Selection selection, bool with_acceptance)
    : selection_(std::move(selection)), table_{{"sweep"}} {
  std::erase_if(selection_.chosen, [](const Described& some) {
    return !some->of_frames || std::ranges::none_of(some->results, suits_one_frame);
  });
  if (with_acceptance) table_.columns.emplace_back("acceptance");
  for (const Described& measurement : selection_.chosen) {
    for (const Quantity& result : measurement->results) {
      if (suits_one_frame(result)) table_.columns.push_back(result.key);
    }
  }
}

void TimeSeries::add(std::uint64_t time, const ShowFrame& show, Report known,
                     const Parameters* model) {
  Selection selection = selection_;
  std::erase_if(selection.chosen, [model](const Described& some) {
    if (model == nullptr) return false;
    return (some->suits == Suits::equilibrium && model->longest_persistence() > 0) ||
           some->obstacle(model->environment()) != nullptr;
  });
  if (!selection.chosen.empty()) {
    StructureAnalysis alone = StructureAnalysis::of(selection);
    show(alone);
    alone.write_means_to(known);
  }
  std::vector<double>& row = table_.rows.emplace_back(1, static_cast<double>(time));
  for (const std::string& key : std::span(table_.columns).subspan(1))
    row.push_back(known.results[key].value_or(Estimate{not_a_number}).value);
}

void TimeSeries::transfer(Archive& archive) {
  if (!archive.restoring()) return archive(table_.columns, table_.rows);
  // A later release may have more columns. They are blank until now.
  Table stored;
  archive(stored.columns, stored.rows);
  table_.rows.clear();
  for (const std::vector<double>& values : stored.rows) {
    Archive::require(values.size() == stored.columns.size());
    std::vector<double>& row = table_.rows.emplace_back();
    for (const std::string& key : table_.columns) {
      const std::size_t place = std::ranges::find(stored.columns, key) - stored.columns.begin();
      row.push_back(place < values.size() ? values[place] : not_a_number);
    }
  }
}

}  // namespace activedisks
