#pragma once

#include "validation/kit/session.hpp"

namespace activedisks::kit {

/// A check that fails if the node has no GPU that the kit can use, and then returns false.
bool find_gpu(Session& session);

// The steps.
void check_start(Session& session);
void check_bits(Session& session);
void time_gpu(Session& session);
void run_tools(Session& session);
void check_cpu(Session& session);

/// Runs `validate`, and requires that the engines whose names begin so have passed all its checks.
std::string require_valid(Session& session, const std::string& options, const std::string& engines);

/// Scans the plane of φ and τ as an ensemble, with more `lines` in its file. Returns the seconds.
double scan_plane(Session& session, const std::string& engine, const std::string& lines,
                  const std::string& out);
inline constexpr int points_of_plane = 16;

/// The options of the states that several steps use.
struct NamedState {
  const char* name;
  const char* options;
};
inline constexpr NamedState clusters{"clusters", "--phi 0.12 --tau 100"};
inline constexpr NamedState slab{"slab", "--phi 0.31 --tau 900 --eta 0.5 --init slab"};
inline constexpr NamedState thin_slab{"thin slab", "--phi 0.12 --tau 900 --eta 0.5 --init slab"};
inline constexpr NamedState equilibrium{"equilibrium", "--phi 0.6 --tau 0"};
inline constexpr NamedState mixture{"mixture",
                                    "--phi 0.5 --tau 100 --fraction-b 0.5 --diameter-b 1.4"};
inline constexpr NamedState sediment{"sediment",
                                     "--phi 0.2 --tau 20 --steps tumble --walls y --force-y=-2"};

}  // namespace activedisks::kit
