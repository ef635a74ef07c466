#pragma once

#include "activedisks/measure.hpp"
#include "run/output.hpp"

namespace activedisks {

/// `analyze` without the writing. It fills in the defaults of `options`, and calls `before_frame`
/// before each frame is read, by when they and the source have been accepted.
Report measure_source(AnalyzeOptions& options, AnalyzedFrames& analyzed, const Notify& note,
                      const std::function<void()>& before_frame);

}  // namespace activedisks
