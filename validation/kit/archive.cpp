#include "validation/kit/archive.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <ctime>
#include <numeric>
#include <set>

#include "validation/kit/session.hpp"

namespace activedisks::kit {
namespace {

constexpr std::size_t block = 512;

/// As in POSIX's ustar format, whose numbers are in octal.
std::string tar_header(const std::string& name, std::size_t size) {
  std::string header(block, '\0');
  const auto put = [&](std::size_t at, const std::string& text) {
    text.copy(&header[at], text.size());
  };
  put(0, name.substr(0, 99));
  put(100, "0000644");
  put(108, "0000000");
  put(116, "0000000");
  put(124, fmt::format("{:011o}", size));
  put(136, fmt::format("{:011o}", std::time(nullptr)));
  put(156, "0");
  put(257, "ustar");
  put(263, "00");
  // The checksum takes its own place for spaces.
  put(148, std::string(8, ' '));
  const auto add = [](unsigned sum, unsigned char byte) { return sum + byte; };
  put(148, fmt::format("{:06o}", std::accumulate(header.begin(), header.end(), 0U, add)) + '\0');
  return header;
}

}  // namespace

void write_archive(const std::filesystem::path& archive, const std::filesystem::path& folder) {
  const std::set<std::filesystem::path> files(std::filesystem::directory_iterator(folder), {});
  std::string tar;
  for (const std::filesystem::path& file : files) {
    const std::string contents = contents_of(file);
    tar += tar_header(folder.filename() / file.filename(), contents.size()) + contents;
    tar.append(-tar.size() % block, '\0');
  }
  tar.append(2 * block, '\0');

  gzFile stream = gzopen(archive.c_str(), "wb");
  const bool written = stream != nullptr && gzwrite(stream, tar.data(), tar.size()) > 0;
  if (gzclose(stream) != Z_OK || !written)
    throw std::runtime_error("cannot write " + archive.string());
}

}  // namespace activedisks::kit
