// The steps that ask whether the GPU is right.

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "validation/kit/steps.hpp"

namespace activedisks::kit {
namespace {

namespace fs = std::filesystem;

std::string tiny_run(const std::string& engine, const std::string& out) {
  return fmt::format(
      "run --disks 2000 {} --cell 12 --sweeps 70 --sample-every 35 --engine {} --out {}",
      equilibrium.options, engine, out);
}

/// The first folder holds the run under test, and the second the CPU's.
std::string require_same_run(const Session& session, const fs::path& tested, const fs::path& cpu) {
  const Json found = json_in(tested / "summary.json");
  const Json expected = json_in(cpu / "summary.json");
  require(
      found.at("engine").at("name") == session.gpu() && expected.at("engine").at("name") == "cpu",
      "a run was on the wrong engine");
  for (const char* key : {"state_hash", "sweep", "trials", "results"}) {
    require(found.at(key) == expected.at(key),
            fmt::format("{} is {}, and the CPU has {}", key, found.at(key).dump(),
                        expected.at(key).dump()));
  }
  for (const fs::path& file : fs::directory_iterator(cpu)) {
    require(
        file.extension() != ".csv" || contents_of(file) == contents_of(tested / file.filename()),
        file.filename().string() + " differs from the CPU's");
  }
  return fmt::format("the CPU's results and its hash, {}, at W = {}",
                     found.at("state_hash").get<std::string>(),
                     found.at("parameters").at("cell").dump());
}

std::string run_device_tests(Session& session) {
  const std::string file = session.new_report_name();
  const Session::Output output =
      session.run(session.program("device-tests"), "--gtest_output=json:" + file);
  require(output.status == 0, output.last_line());
  const Json report = json_in(file);
  std::size_t completed = 0;
  for (const Json& suite : report.at("testsuites")) {
    completed += std::ranges::count_if(
        suite.at("testsuite"), [](const Json& test) { return test.at("result") == "COMPLETED"; });
  }
  const std::size_t tests = report.at("tests");
  std::string detail = fmt::format("{} of {} tests ran", completed, tests);
  require(tests > 0 && (completed == tests || session.rehearsing()), detail);
  return detail;
}

/// Each engine goes on from a copy of one start, which the GPU has given its W. The board moves
/// every 64 sweeps.
void compare_with_cpu(Session& session, const NamedState& state, bool with_ptx) {
  const auto resume = [&](const char* out, const std::string& engine, int sweeps,
                          const Environment& environment = {}) {
    if (!fs::exists(out)) fs::copy("start", out);
    session.activedisks(fmt::format("resume {} --engine {} --sweeps {}", out, engine, sweeps),
                        environment);
  };
  constexpr int sweeps = 330;
  session.check(fmt::format("{}, across moves of the board and a resume", state.name), [&] {
    session.activedisks(fmt::format("run --disks {} {} --sweeps 0 --engine {} --out start",
                                    session.choose("1e6", "12000"), state.options, session.gpu()));
    resume("cpu", "cpu", sweeps);
    resume("gpu", session.gpu(), 150);
    resume("gpu", session.gpu(), sweeps);
    return require_same_run(session, "gpu", "cpu");
  });
  if (with_ptx) {
    session.check(fmt::format("{}, compiled by the driver from PTX", state.name), [&] {
      resume("ptx", session.gpu(), sweeps, {{"CUDA_FORCE_PTX_JIT", "1"}});
      return require_same_run(session, "ptx", "cpu");
    });
  }
  for (const char* folder : {"start", "cpu", "gpu", "ptx"}) fs::remove_all(folder);
}

/// Their sizes and their lengths differ, so they begin and end at different times.
void compare_ensemble_with_cpu(Session& session) {
  session.check("an ensemble of small points", [&] {
    const std::string lines =
        fmt::format("disks = {}\nwarmup = '30 + 0.1 tau'\nsweeps = '300 + 0.2 tau'",
                    session.choose("[500, 1000, 4000]", "100"));
    scan_plane(session, "cpu", lines, "scan-cpu");
    scan_plane(session, session.gpu(), lines, "scan-gpu");
    const Json index = json_in("scan-cpu/scan.json");
    for (const Json& point : index.at("points")) {
      const fs::path folder = point.at("folder").get<std::string>();
      require_same_run(session, "scan-gpu" / folder, "scan-cpu" / folder);
    }
    require(contents_of("scan-gpu/scan.csv") == contents_of("scan-cpu/scan.csv"),
            "the tables differ");
    return fmt::format("the CPU's table, and its results at {} points", index.at("points").size());
  });
  for (const char* folder : {"scan-cpu", "scan-gpu"}) fs::remove_all(folder);
}

/// Runs the command under one of NVIDIA's tools, and returns the last line that they print.
std::string run_under(Session& session, const std::string& tool, const std::string& options,
                      const std::string& line) {
  if (session.rehearsing()) {
    // Neither tool starts without a GPU, but given --version, each reads its options first.
    session.activedisks(line);
  }
  const std::optional<fs::path> program = find_program(tool);
  if (!program) throw Amiss(Verdict::not_run, tool + " is not on this node's PATH");
  const Session::Output output = session.rehearsing()
                                     ? session.run(*program, options + " --version")
                                     : session.run_under(*program, options, line);
  // The node may forbid a tool, or run in a sandbox where it cannot work.
  for (const char* refusal :
       {"ERR_NVGPUCTRPERM", "Failed to initialize the profiler", "Device not supported"}) {
    if (output.text.find(refusal) != std::string::npos)
      throw Amiss(Verdict::not_run, fmt::format("{} cannot work here: {}", tool, refusal));
  }
  require(output.status == 0, output.last_line());
  return output.last_line();
}

}  // namespace

double scan_plane(Session& session, const std::string& engine, const std::string& lines,
                  const std::string& out) {
  std::ofstream("plane.toml") << "phi = [0.04, 0.12, 0.31, 0.5]\ntau = [1, 10, 100, 1000]\n"
                              << fmt::format("picture = false\nengine = '{}'\n{}\n", engine, lines);
  return session.activedisks("scan plane.toml --ensemble --quiet --out " + out).seconds;
}

bool find_gpu(Session& session) {
  constexpr int bad_input = 2;
  bool found = false;
  session.check("a usable GPU", 0.5, [&] {
    if (const auto smi = find_program("nvidia-smi"); smi && !session.rehearsing())
      session.run(*smi, "--query");
    const Session::Output output = session.run(
        session.program("activedisks"),
        fmt::format("run --disks 100 {} --sweeps 1 --graphs=false --engine {} --out probe",
                    clusters.options, session.gpu()));
    // A GPU that is there but wrong is worth the other checks, and the tools above all. One
    // that hangs is not.
    found = output.status != bad_input;
    require(output.status == 0, output.last_line());
    const std::string hardware = json_in("probe/summary.json").at("engine").at("hardware");
    if (!session.rehearsing()) session.findings().node["gpu"] = hardware;
    return session.rehearsing() ? "the CPU stands in for it" : hardware;
  });
  return found;
}

std::string require_valid(Session& session, const std::string& options,
                          const std::string& engines) {
  std::size_t passed = 0;
  const Json report = session.report_of("validate " + options);
  for (const Json& check : report.at("checks")) {
    const std::string engine = check.at("engine");
    if (!engine.starts_with(engines) || (session.rehearsing() && engine == "cuda")) continue;
    require(
        check.at("verdict") == "passed",
        fmt::format("{}, {}: {} {}", engine, check.at("check").get<std::string>(),
                    check.at("verdict").get<std::string>(), check.at("remark").get<std::string>()));
    ++passed;
  }
  require(passed > 0, "it made no check");
  return fmt::format("{} checks", passed);
}

void check_start(Session& session) {
  for (const bool graphs : {false, true}) {
    session.check(fmt::format("a tiny run with graphs {}", graphs ? "on" : "off"), 0.25, [&] {
      session.activedisks(tiny_run("cpu", "tiny-cpu") + " --overwrite");
      session.activedisks(
          fmt::format("{} --overwrite --graphs={}", tiny_run(session.gpu(), "tiny"), graphs));
      return require_same_run(session, "tiny", "tiny-cpu");
    });
  }
  session.check("the device's tests", 0.5, [&] { return run_device_tests(session); });
  session.check("validate",
                [&] { return require_valid(session, session.choose("", "--bits"), ""); });
}

void check_bits(Session& session) {
  compare_with_cpu(session, clusters, true);
  compare_ensemble_with_cpu(session);
  for (const NamedState& state : {slab, mixture, equilibrium, sediment})
    compare_with_cpu(session, state, false);
}

void run_tools(Session& session) {
  // Every run begins with the start-up check, which adds free disks, mixtures, forces and full
  // cells.
  const std::string run = tiny_run(session.gpu(), "sanitized") + " --overwrite --graphs=false";
  for (const std::string tool : {"memcheck", "synccheck", "initcheck", "racecheck"}) {
    session.check("compute-sanitizer, " + tool, 0.5, [&] {
      std::string summary =
          run_under(session, "compute-sanitizer",
                    "--target-processes all --error-exitcode 9 --tool " + tool, run);
      // A race within a warp may count as a warning, and leave the status alone.
      require(session.rehearsing() || summary.find("SUMMARY: 0 ") != std::string::npos, summary);
      return summary;
    });
  }
  for (const NamedState& state : {clusters, slab}) {
    session.check(fmt::format("ncu, {}", state.name), [&] {
      // One sweep's launches, after those of the start-up check. By default it would lock the
      // clocks.
      std::string profile = fmt::format("logs/{}.ncu-rep", state.name);
      run_under(session, "ncu",
                "--clock-control none --cache-control none --target-processes all --set full "
                "--kernel-name regex:sweep_colour --launch-skip 160 --launch-count 4 "
                "--page details --export " +
                    profile,
                fmt::format("bench --disks {} {} --engine {} --graphs=false --seconds 0 --out {}",
                            session.choose("1e6", "1000"), state.options, session.gpu(),
                            session.new_report_name()));
      require(session.rehearsing() || fs::exists(profile), "it profiled no kernel");
      return profile;
    });
  }
}

}  // namespace activedisks::kit
