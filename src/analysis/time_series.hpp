#pragma once

#include <cstdint>
#include <functional>

#include "activedisks/structure.hpp"
#include "analysis/catalog.hpp"

namespace activedisks {

/// The table `series`: each result that a single frame has, against time. A row is what the
/// measurements would report if they had seen no other frame, so they need no code for it.
class TimeSeries {
 public:
  /// Adds the frame to an analysis.
  using ShowFrame = std::function<void(StructureAnalysis&)>;

  TimeSeries(Selection selection, bool with_acceptance);

  bool needs_frames() const { return !selection_.chosen.empty(); }
  std::size_t rows() const { return table_.rows.size(); }

  /// `known` has the results that come from elsewhere. A stage has a `model` of its own, and the
  /// results that would be wrong under it are left blank.
  void add(std::uint64_t time, const ShowFrame& show, Report known = {},
           const Parameters* model = nullptr);
  void write_to(Report& report) const { report.tables["series"] = table_; }
  void transfer(Archive& archive);

 private:
  Selection selection_;
  Table table_;
};

}  // namespace activedisks
