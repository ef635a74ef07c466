#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "activedisks/reading.hpp"

namespace activedisks {

/// A measured value and its standard error. The error is NaN where the data cannot give one.
struct Estimate {
  double value = 0;
  double error = 0;
};

/// A curve, written as CSV. NaN is written as an empty field.
struct Table {
  std::vector<std::string> columns;
  std::vector<std::vector<double>> rows;
};

/// Why a result has a value but no error.
struct Caveat {
  enum class Kind {
    few_samples,
    /// There are many samples, but few of them are independent.
    correlated,
    /// No sample differs from another.
    constant,
    /// It is a parameter of a law that does not describe the data.
    poor_fit,
    /// It is a mean over a state that is meant to change.
    transient,
  };
  Kind kind;
  std::string reason;
};

std::string to_string(Caveat::Kind kind);

/// What the measurements found.
struct Report {
  /// By key in summary.json. Empty where the data cannot support the result.
  std::map<std::string, std::optional<Estimate>> results;
  /// Plain numbers that qualify a result, such as the range of a fit.
  std::map<std::string, double> details;
  /// By file name, without ".csv".
  std::map<std::string, Table> tables;
  /// Why a result is empty, by its key.
  std::map<std::string, std::string> missing;
  /// Reasons to distrust the results.
  std::vector<std::string> warnings;
  /// How the frames were understood, if they came from a file.
  std::optional<Reading> reading{};
  /// By the key of a result.
  std::map<std::string, Caveat> caveats{};
};

}  // namespace activedisks
