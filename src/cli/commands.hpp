#pragma once

#include <span>
#include <string>

namespace activedisks::cli {

/// Exit statuses.
enum class Status { done = 0, failed = 1, bad_input = 2, stopped_early = 3 };

/// What follows the command's name.
using Words = std::span<const std::string>;

Status run_command(Words words);
Status resume_command(Words words);
Status export_command(Words words);
Status analyze_command(Words words);
Status render_command(Words words);
Status plot_command(Words words);
Status scan_command(Words words);
Status validate_command(Words words);
Status bench_command(Words words);

}  // namespace activedisks::cli
