#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "activedisks/errors.hpp"
#include "analysis/structure/measurement.hpp"

namespace activedisks {
namespace structure {
namespace {

/// The mean of a user's own function of a frame.
class ObservedMean final : public Measurement {
 public:
  explicit ObservedMean(Observable observable) : observable_(std::move(observable)) {}

  void add(const Frame& frame) override {
    const double value = frame.shared.once("observable " + observable_.name, [&] {
      return observable_.of_frame(frame.shared.snapshot());
    });
    if (std::isfinite(value)) return values_.add(value);
    ++left_out_;
  }

  void write_to(Report& report, const System& /*system*/) const override {
    report_mean(report, observable_.name, values_);
    if (left_out_ == 0) return;
    report.warnings.push_back(
        fmt::format("{} leaves out {} of {} frames, in which it was not finite", observable_.name,
                    left_out_, left_out_ + values_.count()));
  }

  std::string drift() const override {
    return values_.drifts() ? observable_.name + " is still drifting: warm up for longer" : "";
  }

  void transfer(Archive& archive) override { archive(values_, left_out_); }

 private:
  Observable observable_;
  Series values_;
  std::uint64_t left_out_ = 0;
};

}  // namespace
}  // namespace structure

Description describe_observable(const Observable& observable) {
  const std::string& name = observable.name;
  const auto fits = [](unsigned char c) { return c == '_' || (c < 128 && std::isalnum(c) != 0); };
  if (name.empty() || !std::ranges::all_of(name, fits)) {
    throw InputError(fmt::format(
        "an observable's name must be letters, digits and underscores, not '{}'", name));
  }
  return {.name = "observable " + name,
          .need = Need::positions_and_steps,
          .cost = 5,
          .results = {{name, name, "Value"}},
          .of_frames = [observable](const Selection&) {
            return std::make_unique<structure::ObservedMean>(observable);
          }};
}

}  // namespace activedisks
