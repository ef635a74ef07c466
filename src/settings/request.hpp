#pragma once

// From the settings that a user gave, on the command line or in Python, to a run's options.

#include <filesystem>
#include <optional>

#include "settings/table.hpp"

namespace activedisks {

/// The τ of the run that a path names, if it names one.
using TauOfRun = std::optional<double> (*)(const std::filesystem::path&);

/// The settings override those of the run file. A time in units of τ may use the τ of the run that
/// `init` names.
RunOptions requested_run(Settings settings, TauOfRun tau_of,
                         const std::optional<std::filesystem::path>& config = {});

ResumeOptions requested_resume(const std::filesystem::path& folder, Settings settings,
                               TauOfRun tau_of);

}  // namespace activedisks
