// The steps that time the node. A timing passes if it was made: the kit sets no least speed.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "activedisks/engine.hpp"
#include "validation/kit/steps.hpp"

namespace activedisks::kit {
namespace {

using Columns = std::vector<const char*>;

/// Runs `bench`, and adds its rows to a table. Returns its report, without the rows of free disks.
Json bench(Session& session, const char* table, const Columns& more, const std::string& options) {
  Json report =
      session.report_of(fmt::format("bench --seconds {} {}", session.choose("0.2", "0"), options));
  Json rows = Json::array();
  for (const Json& row : report.at("rows")) {
    if (row.at("phi") == 0) continue;
    require(row.at("trials_per_second") > 0, "a row has no speed");
    rows.push_back(row);
    Json& kept = session.findings().tables[table].emplace_back();
    for (const Columns& columns :
         {Columns{"disks", "phi", "tau", "eta", "init", "cell"}, more, {"trials_per_second"}}) {
      for (const char* column : columns) kept[column] = row.value(column, Json());
    }
  }
  require(!rows.empty(), "nothing was timed");
  report["rows"] = rows;
  return report;
}

Json bench_gpu(Session& session, const char* table, const std::string& options) {
  return bench(session, table,
               {"tile", "share_outside_shared_memory", "crowded_first", "graphs", "graph_sweeps"},
               fmt::format("--engine {} --threads 1 {}", session.gpu(), options));
}

std::string range_of_speeds(const Json& report) {
  std::vector<double> rates;
  for (const Json& row : report.at("rows")) rates.push_back(row.at("trials_per_second"));
  const auto [least, most] = std::ranges::minmax(rates);
  return rates.size() == 1 ? fmt::format("{:.3g} trials/s", most)
                           : fmt::format("{:.3g} to {:.3g} trials/s", least, most);
}

void time_size(Session& session, const std::string& disks) {
  session.check(disks + " disks", [&] {
    const Json usual = bench_gpu(session, "sizes", "--disks " + disks);
    const Json thin =
        bench_gpu(session, "sizes", fmt::format("--disks {} {}", disks, thin_slab.options));
    return fmt::format("{}; {} in a thin slab", range_of_speeds(usual), range_of_speeds(thin));
  });
}

void time_copies(Session& session) {
  session.check("the device's copy bandwidth", [&] {
    const Json bandwidths =
        session.report_of("bench --disks 1000 --phi 0 --seconds 0 --engine " + session.gpu())
            .at("copy_bandwidths");
    if (session.rehearsing()) return std::string("the CPU has none");
    require(!bandwidths.empty(), "it could not be measured");
    const double rate = bandwidths.front().at("bytes_per_second");
    session.findings().node["copy_bytes_per_second"] = rate;
    return fmt::format("{:.0f} GB/s, read plus written", rate / 1e9);
  });
}

/// From the command's start to its end; and then as many sweeps without measuring.
void time_whole_run(Session& session, const NamedState& state, const std::string& length) {
  session.check(fmt::format("a whole run, {}", state.name), 0.4, [&] {
    double seconds = 0;
    const auto run = [&](const char* measure, const std::string& options) {
      seconds = session
                    .activedisks(fmt::format(
                        "run --disks {} {} --engine {} --out whole --overwrite {}",
                        session.choose("1e6", "1000"), state.options, session.gpu(), options))
                    .seconds;
      Json summary = json_in("whole/summary.json");
      const Json& parameters = summary.at("parameters");
      const double trials =
          parameters.at("disks").get<double>() * summary.at("sweep").get<double>();
      session.findings().tables["whole_runs"].push_back(
          {{"engine", summary.at("engine").at("name")},
           {"disks", parameters.at("disks")},
           {"phi", parameters.at("phi")},
           {"tau", parameters.at("tau")},
           {"measure", measure},
           {"sweeps", summary.at("sweep")},
           {"seconds", seconds},
           {"trials_per_second", trials / seconds},
           {"in_the_sweeps_alone", summary.at("trials_per_second")}});
      return summary;
    };
    const Json usual = run("the defaults", length);
    const double with_measuring = seconds;
    const std::uint64_t warmup = usual.at("warmup_sweeps");
    const Json bare = run("none", fmt::format("--measure none --warmup {} --sweeps {}", warmup,
                                              usual.at("sweep").get<std::uint64_t>() - warmup));
    require(bare.at("state_hash") == usual.at("state_hash"), "measuring changed the hash");
    return fmt::format("{:.1f} s, and {:.1f} s with --measure none", with_measuring, seconds);
  });
}

void time_ensembles(Session& session, const std::string& options) {
  session.check("ensembles, " + options, [&] {
    Json report = session.report_of(
        fmt::format("bench {} --engine {},cpu --threads {} --seconds {}", options, session.gpu(),
                    available_cores(), session.choose("0.2", "0")));
    report["rows"] = report.at("ensembles");
    require(!report.at("rows").empty(), "nothing was timed");
    for (const Json& row : report.at("rows")) session.findings().tables["ensembles"].push_back(row);
    return range_of_speeds(report) + ", on the cores and the GPU";
  });
}

void time_whole_scan(Session& session) {
  session.check("a whole scan", 0.3, [&] {
    const int replicas = session.rehearsing() ? 1 : 32;
    const double disks = session.rehearsing() ? 100 : 4000;
    const double sweeps = session.rehearsing() ? 100 : 1e4;
    const std::string lines =
        fmt::format("disks = {}\nreplicas = {}\nsweeps = {}\nmeasure = 'msd,clusters'", disks,
                    replicas, sweeps);
    const double seconds = scan_plane(session, session.gpu(), lines, "whole-scan");
    std::filesystem::remove_all("whole-scan");
    const double rate = points_of_plane * replicas * disks * sweeps / seconds;
    session.findings().tables["whole_scans"].push_back({{"points", points_of_plane * replicas},
                                                        {"disks", disks},
                                                        {"sweeps", sweeps},
                                                        {"seconds", seconds},
                                                        {"trials_per_second", rate}});
    return fmt::format("{:.1f} s, or {:.3g} trials/s", seconds, rate);
  });
}

void time_settings(Session& session, const NamedState& state) {
  const std::string system =
      fmt::format("--disks {} {} ", session.choose("1e6", "2000"), state.options);
  session.check(fmt::format("widths and settings, {}", state.name), [&] {
    const Json usual = bench_gpu(session, "settings", system + "--graph-sweeps 16,1,64");
    const double width = usual.at("rows").front().at("cell");
    std::vector<double> widths;
    for (const double share : {0.6, 0.8, 0.9, 1.2, 1.5}) widths.push_back(share * width);
    const Json others =
        bench_gpu(session, "widths",
                  fmt::format("{}--cell {},{:.1f}", system, width, fmt::join(widths, ",")));
    for (const char* setting : {"--tile 4,6,8,12,16,32", "--crowded-first=false", "--graphs=false"})
      bench_gpu(session, "settings", system + setting);
    return range_of_speeds(others) + " over the widths";
  });
}

}  // namespace

// What matters most comes first, in case the time runs out.
void time_gpu(Session& session) {
  time_size(session, session.choose("1e6", "2000"));
  time_copies(session);
  time_whole_run(session, clusters, session.choose("", "--precision 0.2"));
  time_ensembles(session, session.choose("--points 32,128,512,1024", "--points 4 --disks 100"));
  time_whole_scan(session);
  time_size(session, session.choose("1e5", "1000"));
  time_settings(session, clusters);
  time_settings(session, slab);
  time_size(session, session.choose("1e4", "500"));
  time_size(session, session.choose("1e7", "4000"));
  time_whole_run(session, equilibrium, session.choose("--sweeps 1e4", "--sweeps 200"));
  time_settings(session, thin_slab);
}

void check_cpu(Session& session) {
  std::vector<std::string> sets;
  for (const InstructionSet set : available_instruction_sets()) sets.push_back(to_string(set));
  const std::string simd = fmt::format("{}", fmt::join(sets, ","));
  session.check("the same bits on " + simd,
                [&] { return require_valid(session, "--bits", "cpu"); });

  const auto bench_cpu = [&](const char* table, const std::string& options) {
    return range_of_speeds(bench(session, table, {"hardware"}, "--engine cpu " + options));
  };
  session.check("each instruction set's speed", [&] {
    return bench_cpu("instruction_sets", fmt::format("--disks {} --threads 1 --simd {}",
                                                     session.choose("5e4", "500"), simd));
  });
  std::vector<int> threads;
  for (int some = 1; some < available_cores(); some *= 2) threads.push_back(some);
  threads.push_back(available_cores());
  for (const NamedState& state : {clusters, slab}) {
    session.check(fmt::format("1 to {} threads, {}", threads.back(), state.name), [&] {
      return bench_cpu("threads",
                       fmt::format("--disks {} {} --threads {}", session.choose("1e6", "16000"),
                                   state.options, fmt::join(threads, ",")));
    });
  }
}

}  // namespace activedisks::kit
