#include "run/checkpoint.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>

#include "io/atomic_file.hpp"
#include "settings/complete.hpp"
#include "settings/lengths.hpp"
#include "settings/stages.hpp"
#include "settings/table.hpp"

namespace activedisks {
namespace {

using Magic = std::array<char, 8>;
constexpr Magic checkpoint_magic{'\x89', 'A', 'D', 'I', 'S', 'K', 'S', '\n'};

struct CheckpointHeader {
  Magic magic{};
  /// Of the payload, which is what the `transfer` members write.
  std::uint64_t format = 0;
  std::uint64_t payload_bytes = 0;
  /// XXH64 of the payload.
  std::uint64_t checksum = 0;
};

CheckpointHeader read_header(std::istream& stream) {
  CheckpointHeader header;
  stream.read(reinterpret_cast<char*>(&header), sizeof header);
  return header;
}

using Transfer = std::function<void(Archive&)>;

std::vector<Archive::Section> sections_of(Transfer options, Transfer state, Transfer sums) {
  return {{"options", 1, std::move(options)},
          {"state", 2, std::move(state)},
          {"sums", 1, std::move(sums)}};
}

std::vector<std::string> names_of(const std::vector<Observable>& observables) {
  std::vector<std::string> names(observables.size());
  std::ranges::transform(observables, names.begin(), &Observable::name);
  return names;
}

struct StoredOptions {
  Settings settings;
  /// What the settings asked for in the release that wrote them.
  std::vector<std::string> measurements;
  std::vector<std::string> observables;

  void transfer(Archive& archive) {
    archive(settings);
    if (archive.format() > 2) archive(measurements, observables);
  }

  RunOptions restored(std::uint64_t format) const {
    RunOptions options = to_options(settings);
    for (const std::string& name : observables) options.measure.observables.push_back({name, {}});
    if (format < 3) std::ranges::replace(options.measure.names, "all", all_of_early_releases);
    options = complete(options);
    if (format < 3 || names_in(select_measurements(options)) == measurements) return options;
    options.measure.names = measurements;
    return complete(options);
  }
};

void transfer_state(Archive& archive, State& state, std::uint64_t& stage) {
  archive(state.system.box, state.system.random_key, state.sweep, state.positions, state.phases);
  if (archive.format() > 1) archive(state.system.box_y);
  if (archive.format() > 2) archive(stage);
  if (archive.version() > 1) archive(state.engine_memory);
}

/// The checksum stops accidents. This stops a file that was made wrongly from breaking an engine.
void require_sense(const State& state, const RunOptions& options, std::size_t stage) {
  const Parameters& parameters = state.system.parameters;
  const Box box = to_diameters(state.system.sides());
  constexpr std::int64_t farthest = 1LL << 61;
  Archive::require(state.positions.size() == parameters.disks &&
                   state.phases.size() == parameters.disks);
  Archive::require(box.shorter() >= parameters.largest_diameter() && box.longer() < 1e9);
  Archive::require(std::abs(box.aspect() / parameters.aspect - 1) < 1e-3);
  Archive::require(!parameters.interacting() || std::abs(box.x / parameters.box() - 1) < 1e-3);
  Archive::require(stage <= options.stages.size());
  const std::uint64_t length = stage < options.stages.size() ? options.stages[stage].sweeps
                               : decides_for_itself(options) ? std::uint64_t{1} << 53
                                                             : options.warmup + *options.sweeps;
  const std::uint64_t first = start_of_stage(options, stage);
  Archive::require(state.sweep >= first && state.sweep - first <= length);
  Archive::require(std::ranges::all_of(state.positions, [](Position r) {
    return r.x > -farthest && r.x < farthest && r.y > -farthest && r.y < farthest;
  }));
}

Checkpoint read_and_decode(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(std::generic_category().message(errno));
  const CheckpointHeader header = read_header(stream);
  if (!stream) throw InputError("it is cut short");
  if (header.magic != checkpoint_magic) throw InputError("it is not a checkpoint");
  if (header.format < 1 || header.format > Archive::latest_format) {
    throw InputError(fmt::format("it has format {}, and this release reads formats 1 to {}",
                                 header.format, Archive::latest_format));
  }
  if (header.payload_bytes > file_size(file) - sizeof header) throw InputError("it is cut short");

  std::vector<std::byte> payload(header.payload_bytes);
  stream.read(reinterpret_cast<char*>(payload.data()),
              static_cast<std::streamsize>(payload.size()));
  if (!stream || Archive::checksum(payload) != header.checksum) {
    throw InputError("it is damaged: its checksum is wrong");
  }
  return decode_checkpoint(payload, header.format);
}

}  // namespace

bool is_checkpoint(const std::filesystem::path& file) {
  if (!is_regular_file(file)) return false;
  std::ifstream stream(file, std::ios::binary);
  return read_header(stream).magic == checkpoint_magic;
}

Checkpoint decode_checkpoint(std::span<const std::byte> payload, std::uint64_t format) {
  Checkpoint checkpoint;
  Archive archive(payload, format);
  const auto restore_options = [&checkpoint](Archive& own) {
    StoredOptions stored;
    own(stored);
    checkpoint.options = stored.restored(own.format());
  };
  std::uint64_t stage = 0;
  const auto restore_state = [&](Archive& own) {
    transfer_state(own, checkpoint.state, stage);
    checkpoint.state.system.parameters = model_of_stage(checkpoint.options, stage);
    require_sense(checkpoint.state, checkpoint.options, stage);
  };
  const auto restore_sums = [&](Archive& own) {
    checkpoint.recorder = std::make_unique<Recorder>(checkpoint.options, checkpoint.state.system,
                                                     checkpoint.state.sweep, stage);
    own(*checkpoint.recorder);
  };
  archive.sections(sections_of(restore_options, restore_state, restore_sums));
  Archive::require(archive.unread() == 0);
  return checkpoint;
}

void Checkpoint::supply(const std::vector<Observable>& observables) {
  std::vector<Observable>& own = options.measure.observables;
  if (!std::ranges::is_permutation(own, observables, {}, &Observable::name, &Observable::name)) {
    const auto list = [](const std::vector<Observable>& some) {
      return some.empty() ? "none" : fmt::format("{}", fmt::join(names_of(some), ", "));
    };
    throw InputError(fmt::format(
        "a run must be resumed with the observables that it began with, which only a Python or C++ "
        "program can give. It began with {}, and was given {}",
        list(own), list(observables)));
  }
  if (own.empty()) return;
  for (Observable& observable : own)
    observable = *std::ranges::find(observables, observable.name, &Observable::name);
  // The sums move to a recorder that has the functions.
  Archive saved;
  saved(*recorder);
  recorder = std::make_unique<Recorder>(options, state.system, state.sweep, recorder->stage());
  Archive(saved.saved())(*recorder);
}

Checkpoint read_checkpoint(const std::filesystem::path& file) {
  try {
    return read_and_decode(file);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot use {}: {}", file.string(), error.what()));
  }
}

void write_checkpoint(const std::filesystem::path& file, const RunOptions& options, State& state,
                      Recorder& recorder) {
  Archive archive;
  std::uint64_t stage = recorder.stage();
  StoredOptions stored{to_settings(options), names_in(recorder.selection()),
                       names_of(options.measure.observables)};
  archive.sections(sections_of([&](Archive& own) { own(stored); },
                               [&](Archive& own) { transfer_state(own, state, stage); },
                               [&](Archive& own) { own(recorder); }));

  const std::vector<std::byte>& payload = archive.saved();
  const CheckpointHeader header{checkpoint_magic, Archive::latest_format, payload.size(),
                                Archive::checksum(payload)};
  write_atomically(file, [&](std::ostream& stream) {
    stream.write(reinterpret_cast<const char*>(&header), sizeof header);
    stream.write(reinterpret_cast<const char*>(payload.data()),
                 static_cast<std::streamsize>(payload.size()));
  });
}

void write_bare_checkpoint(const std::filesystem::path& file, State& state,
                           const EngineOptions& engine) {
  const Parameters& model = state.system.parameters;
  RunOptions options{.seed = model.seed,
                     .warmup = state.sweep,
                     .sweeps = 0,
                     .measure = {.names = {"none"}},
                     .engine = engine};
  for (const Parameter& parameter : model_parameters()) {
    if (const Parameter::Value value = parameter.option_for(model))
      parameter.members.give(options, *value);
  }
  inherit_solids(model.environment(), options);
  options = complete(options);
  Recorder recorder(options, state.system, state.sweep);
  write_checkpoint(file, options, state, recorder);
}

}  // namespace activedisks
