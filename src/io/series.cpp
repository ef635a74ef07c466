#include <cstring>
#include <tuple>

#include "io/text/comment.hpp"

namespace activedisks {
namespace {

using Paths = std::vector<std::filesystem::path>;

constexpr const char* decimal_digits = "0123456789";

/// "dump200.txt.gz" becomes "dump#.txt".
std::string name_pattern(const std::filesystem::path& file) {
  std::string pattern;
  for (const char c : (file.extension() == ".gz" ? file.stem() : file.filename()).string()) {
    const bool digit = c >= '0' && c <= '9';
    if (digit && pattern.ends_with("#.")) pattern.pop_back();
    if (!digit || !pattern.ends_with('#')) pattern += digit ? '#' : c;
  }
  return pattern;
}

Stamp::Value number_in_name(const std::filesystem::path& file) {
  const std::string name = file.filename();
  const std::size_t last = name.find_last_of(decimal_digits);
  if (last == std::string::npos) return std::nullopt;
  std::size_t first = name.find_last_not_of(decimal_digits, last) + 1;
  if (first > 1 && name[first - 1] == '.') {
    const std::size_t whole = name.find_last_not_of(decimal_digits, first - 2) + 1;
    if (whole < first - 1) first = whole;
  }
  return parse_stamp(name.substr(first, last + 1 - first));
}

Paths files_in(const std::filesystem::path& folder, ReadContext& context) {
  std::map<std::string, Paths> by_pattern;
  std::error_code error;
  std::size_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (!entry.is_regular_file() || entry.path().filename().string().starts_with('.')) continue;
    by_pattern[name_pattern(entry.path())].push_back(entry.path());
    ++count;
  }
  if (count == 0) refuse_file(folder, "the folder has no files to read");
  const auto size = [](const auto& entry) { return entry.second.size(); };
  const auto most = std::ranges::max_element(by_pattern, {}, size);
  if (std::ranges::count(by_pattern, size(*most), size) > 1) {
    refuse_file(folder, "the folder holds no run, and no one series of files; name those to read");
  }
  if (size(*most) < count) {
    context.warn("only the files named like {} are read, which leaves out {}", most->first,
                 count - size(*most));
  }
  return most->second;
}

std::unique_ptr<FrameSource> open_file(const std::filesystem::path& path,
                                       std::optional<Format> format, ReadContext& context) {
  constexpr std::array parsers{std::pair{&open_gsd, "GSD"}, std::pair{&open_xyz, "XYZ"},
                               std::pair{&open_lammps, "LAMMPS dump"},
                               std::pair{&open_lammps_data, "LAMMPS data"},
                               std::pair{&open_csv, "table"}};
  context.file = path;
  File file = open_unpacked(path, context);
  context.format = format ? *format : format_by_content(file);
  const auto [open, name] = parsers[static_cast<int>(context.format)];
  context.reading.format = name;
  context.reading.is_table = context.format == Format::csv;
  file.rewind();
  return open(std::move(file), context);
}

/// One file is open at a time.
class FileSeries final : public FrameSource {
 public:
  FileSeries(Paths files, std::optional<Format> format, ReadContext& context)
      : format_(format), context_(context), whole_(context.file) {
    std::ranges::sort(
        files, [](const auto& a, const auto& b) { return strverscmp(a.c_str(), b.c_str()) < 0; });
    for (std::filesystem::path& file : files) parts_.push_back({std::move(file)});
  }

  std::vector<Stamp> survey() override {
    for (Part& part : parts_) {
      try {
        part.stamps = open_file(part.file, format_, context_)->survey();
      } catch (const EmptyFrame&) {
        context_.warn_of_empty_frame();
        part.file.clear();
      }
      if (part.stamps.size() == 1) part.stamps[0].file = number_in_name(part.file);
    }
    std::erase_if(parts_, [](const Part& part) { return part.file.empty(); });
    // A file without a whole frame goes last, as the one that was being written.
    const auto start = [](const Part& part) {
      const Stamp first = part.stamps.empty() ? Stamp() : part.stamps[0];
      return std::tuple(part.stamps.empty(), first.time, first.step, first.frame, first.file);
    };
    std::ranges::stable_sort(parts_, {}, start);
    std::vector<Stamp> stamps;
    for (const Part& part : parts_)
      stamps.insert(stamps.end(), part.stamps.begin(), part.stamps.end());
    context_.file = whole_;
    return stamps;
  }

  std::optional<StoredFrame> next() override {
    for (; current_ < parts_.size(); move_on()) {
      if (!source_) open_current();
      try {
        auto frame = source_->next();
        // A file that has grown since the survey would put the frames out of step with their times.
        if (frame && passed_++ < parts_[current_].stamps.size()) return frame;
      } catch (const CutShort& cut) {
        // A run that was killed leaves a stub, which is no loss unless the survey counted it.
        if (current_ + 1 == parts_.size() || passed_ < parts_[current_].stamps.size()) throw;
        context_.warn("a frame is cut short, and is left out: {}", cut.what());
      }
    }
    return std::nullopt;
  }

  void skip() override {
    while (passed_ == parts_[current_].stamps.size()) move_on();
    if (source_) source_->skip();
    ++passed_;
  }

 private:
  struct Part {
    std::filesystem::path file;
    std::vector<Stamp> stamps;
  };

  void open_current() {
    source_ = open_file(parts_[current_].file, format_, context_);
    source_->survey();
    for (std::size_t frame = 0; frame < passed_; ++frame) source_->skip();
  }

  void move_on() {
    source_.reset();
    passed_ = 0;
    ++current_;
  }

  std::optional<Format> format_;
  ReadContext& context_;
  std::filesystem::path whole_;
  std::vector<Part> parts_;
  std::size_t current_ = 0;
  /// Frames of the current file.
  std::size_t passed_ = 0;
  std::unique_ptr<FrameSource> source_;
};

}  // namespace

std::unique_ptr<FrameSource> open_series(const Paths& paths, std::optional<Format> format,
                                         ReadContext& context) {
  Paths files;
  for (const std::filesystem::path& path : paths) {
    std::error_code ignored;
    const Paths some = is_directory(path, ignored) ? files_in(path, context) : Paths{path};
    files.insert(files.end(), some.begin(), some.end());
  }
  const auto is_unwritten = [](const std::filesystem::path& file) {
    std::error_code ignored;
    return std::filesystem::file_size(file, ignored) == 0;
  };
  if (!std::ranges::all_of(files, is_unwritten) && std::erase_if(files, is_unwritten) > 0) {
    context.warn("empty files are left out of the series");
  }
  context.reading.files = files.size();
  if (files.size() == 1) return open_file(files[0], format, context);
  return std::make_unique<FileSeries>(std::move(files), format, context);
}

}  // namespace activedisks
