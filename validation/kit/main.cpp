// The GPU kit's `check`, which settles on one node whether the engines are right and how fast.

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cxxopts.hpp>

#include "activedisks/engine.hpp"
#include "activedisks/errors.hpp"
#include "cli/signals.hpp"
#include "engines/machine.hpp"
#include "settings/values.hpp"
#include "validation/kit/archive.hpp"
#include "validation/kit/steps.hpp"

namespace activedisks::kit {
namespace {

namespace fs = std::filesystem;

struct Step {
  const char* name;
  /// Its share of the time, among the steps that are chosen.
  double weight;
  bool needs_gpu;
  void (*perform)(Session&);
};
constexpr Step steps[]{{"start", 11, true, check_start},
                       {"bits", 9, true, check_bits},
                       {"speed", 16, true, time_gpu},
                       {"tools", 6, true, run_tools},
                       {"cpu", 5, false, check_cpu}};

struct Request {
  fs::path out;
  std::vector<Step> steps;
  double seconds;
  bool rehearse;
};

/// By name or by number, and in their own order.
std::vector<Step> chosen_steps(const std::string& list) {
  std::vector<std::string> names;
  for (const Step& step : steps) names.emplace_back(step.name);
  std::vector<bool> wanted(names.size());
  for (const std::string& item : to_list(list)) {
    const std::size_t number = item.size() == 1 ? item[0] - '1' : names.size();
    wanted[number < names.size() ? number : to_choice("--only", item, names)] = true;
  }
  std::vector<Step> chosen;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (wanted[k]) chosen.push_back(steps[k]);
  }
  if (chosen.empty()) throw InputError("--only names no step");
  return chosen;
}

/// Empty once the help has been printed.
std::optional<Request> read_request(int count, char** words) {
  cxxopts::Options syntax(
      "check",
      "Check and time activedisks on this node's GPU and CPU. It changes no setting of the GPU.\n"
      "Exit status: 0 passed, 1 failed, 2 bad input, 3 nothing failed but some checks could not "
      "run.\n");
  const auto text = [](const char* usual) {
    return cxxopts::value<std::string>()->default_value(usual);
  };
  syntax.set_width(100).custom_help("--out OUT [options]");
  syntax.add_options()("out", "Folder for report.md, report.json and logs.tar.gz",
                       cxxopts::value<std::string>(), "OUT")(
      "only", "The steps, by name or number", text("start,bits,speed,tools,cpu"), "STEP,...")(
      "minutes", "The time that those steps share", text("7.8"), "M")(
      "rehearse", "Go through the steps at small sizes, with no GPU")(
      "overwrite", "Replace the report in that folder")("h,help", "Print this");
  const cxxopts::ParseResult given = syntax.parse(count, words);
  if (given.count("help") > 0) return fmt::print("{}", syntax.help()), std::nullopt;
  if (!given.unmatched().empty())
    throw InputError(fmt::format("unexpected '{}'; see --help", given.unmatched().front()));
  if (given.count("out") == 0) throw InputError("--out is required; see --help");

  const auto out = given["out"].as<std::string>();
  require_text("--out", out);
  if (fs::exists(fs::path(out) / "report.json") && !given["overwrite"].as<bool>())
    throw InputError(out + " already holds a report; choose another --out, or add --overwrite");
  const double minutes = to_number("--minutes", given["minutes"].as<std::string>());
  if (!(minutes > 0)) throw InputError(fmt::format("--minutes must be above 0, not {}", minutes));
  return Request{fs::absolute(out), chosen_steps(given["only"].as<std::string>()), 60 * minutes,
                 given["rehearse"].as<bool>()};
}

/// A folder that is the current one while this lives, and then goes. Nothing is written elsewhere.
class Scratch {
 public:
  explicit Scratch(const fs::path& out) : path_(out / "scratch-XXXXXX") {
    std::error_code error;
    fs::create_directories(out, error);
    if (mkdtemp(path_.data()) == nullptr) {
      throw InputError(fmt::format("cannot write to the folder {}: {}", out.string(),
                                   std::generic_category().message(errno)));
    }
    fs::current_path(path_);
    for (const char* name : {"TMPDIR", "CUDA_CACHE_PATH"}) setenv(name, path_.c_str(), 1);
    setenv("HOME", path_.c_str(), 0);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

 private:
  std::string path_;
};

Findings nothing_found_yet(const Request& request) {
  Findings findings{.rehearsal = request.rehearse};
  double weights = 0;
  for (const Step& step : request.steps) weights += step.weight;
  for (const Step& step : request.steps)
    findings.steps.push_back({step.name, request.seconds * step.weight / weights});
  return findings;
}

void describe_node(Session& session) {
  session.check("the kit starts", [&] {
    Json& node = session.findings().node;
    node["processor"] = processor_name();
    node["cores"] = available_cores();
    std::string build = session.activedisks("--version").text;
    replace_all(build, "\n", ". ");
    node["build"] = trimmed(build);
    const std::string commit = contents_of(session.program("COMMIT"));
    node["commit"] = commit.substr(0, commit.find('\n'));
    return trimmed(build);
  });
}

int check_node(const fs::path& kit, const Request& request) {
  const Scratch scratch(request.out);
  // They would hold the CPU's runs to one core.
  for (const char* name : {"OMP_NUM_THREADS", "OMP_PROC_BIND", "OMP_PLACES"}) unsetenv(name);
  if (request.rehearse) setenv("CUDA_VISIBLE_DEVICES", "", 1);

  Findings findings = nothing_found_yet(request);
  Session session(kit, findings);
  bool has_gpu = false;
  for (std::size_t k = 0; k < request.steps.size(); ++k) {
    const Step& step = request.steps[k];
    session.begin(findings.steps[k]);
    if (k == 0) describe_node(session);
    if (k == 0 && step.needs_gpu) has_gpu = find_gpu(session);
    if (has_gpu || !step.needs_gpu) {
      step.perform(session);
    } else {
      session.check("its checks",
                    []() -> std::string { throw Amiss(Verdict::not_run, "no GPU has answered"); });
    }
    // After every step, so that a job which is killed leaves what it had.
    findings.write(request.out);
    write_archive(request.out / "logs.tar.gz", "logs");
  }
  fmt::print("\nThe report is {}.\n\n{}", (request.out / "report.md").string(), findings.summary());

  if (findings.verdict() >= Verdict::timed_out) return 1;
  // A rehearsal is complete without the tools, which a machine that has no GPU seldom has.
  const auto is_incomplete = [&](const StepFindings& step) {
    return step.verdict() == Verdict::not_run && !(request.rehearse && step.name == "tools");
  };
  return std::ranges::any_of(findings.steps, is_incomplete) ? 3 : 0;
}

}  // namespace
}  // namespace activedisks::kit

int main(int count, char** words) {
  using namespace activedisks;
  const auto fail = [](int status, const std::exception& error) {
    std::fprintf(stderr, "check: %s\n", error.what());
    return status;
  };
  try {
    // This program is in the kit's libexec/.
    const auto folder = std::filesystem::canonical(words[0]).parent_path().parent_path();
    const std::optional<kit::Request> request = kit::read_request(count, words);
    cli::catch_stop_signals();
    return request ? kit::check_node(folder, *request) : 0;
  } catch (const InputError& error) {
    return fail(2, error);
  } catch (const cxxopts::exceptions::exception& error) {
    return fail(2, error);
  } catch (const std::exception& error) {
    return fail(1, error);
  }
}
