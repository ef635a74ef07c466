#include "io/text/line_reader.hpp"

#include <algorithm>

#include "model/interruption.hpp"

namespace activedisks {
namespace {

/// No early exit, so that the loop is vectorised.
bool is_printable_ascii(std::string_view line) {
  unsigned char unusual = 0;
  for (const char c : line) unusual |= static_cast<unsigned char>(c - ' ') > '~' - ' ' && c != '\t';
  return unusual == 0;
}

}  // namespace

void LineReader::rewind() {
  file_.rewind();
  undecoded_.clear();
  text_.clear();
  bytes_decoded_ = cursor_ = number_ = 0;
  after_carriage_return_ = unterminated_ = false;
}

void LineReader::replay(std::vector<Line> lines) {
  replayed_ = std::move(lines);
  rewind();
}

std::optional<std::string_view> LineReader::next() {
  if (!replayed_.empty()) {
    if (cursor_ == replayed_.size()) return std::nullopt;
    number_ = replayed_[cursor_].number;
    return replayed_[cursor_++].text;
  }
  std::size_t end = text_.find('\n', cursor_);
  while (end == std::string::npos && text_.size() - cursor_ <= max_line_bytes && refill()) {
    end = text_.find('\n', cursor_);
  }
  if (cursor_ == text_.size()) return std::nullopt;

  allow_interruption(++number_);
  unterminated_ = end == std::string::npos;
  std::string_view line = std::string_view(text_).substr(cursor_, end - cursor_);
  cursor_ = unterminated_ ? text_.size() : end + 1;
  if (line.size() > max_line_bytes) {
    fail("the line is longer than the limit of {} bytes", max_line_bytes);
  }
  if (is_printable_ascii(line)) return line;

  // A machine that crashes can leave zeros at the end of a file.
  if (unterminated_) line = line.substr(0, line.find_last_not_of('\0') + 1);
  if (line.find('\0') != std::string_view::npos) fail("this is binary data, not text");
  cleaned_ = clean_line(line);
  return cleaned_;
}

std::uint64_t LineReader::characters_left() const {
  const std::uint64_t size = file_.size();
  return text_.size() - cursor_ + size - std::min(size, bytes_decoded_);
}

bool LineReader::refill() {
  constexpr std::size_t block_bytes = 1 << 14;
  const std::size_t carried = undecoded_.size();
  undecoded_.resize(carried + block_bytes);
  const std::size_t fresh = file_.read(std::span(undecoded_).subspan(carried));
  undecoded_.resize(carried + fresh);
  if (fresh == 0) return false;
  if (!encoding_) encoding_ = detect_encoding(undecoded_);

  text_.erase(0, cursor_);
  cursor_ = 0;
  const std::size_t old_size = text_.size();
  const std::size_t used = transcode(*encoding_, undecoded_, text_);
  undecoded_.erase(undecoded_.begin(), undecoded_.begin() + used);
  bytes_decoded_ += used;
  unify_line_ends(old_size);
  return true;
}

/// A line ends with LF, CR, CRLF, or the CRCRLF of text that was converted twice.
void LineReader::unify_line_ends(std::size_t from) {
  if (!after_carriage_return_ && text_.find('\r', from) == std::string::npos) return;
  std::size_t kept = from;
  for (std::size_t i = from; i < text_.size(); ++i) {
    const char c = text_[i];
    const bool doubled = c == '\r' && text_.compare(i, 3, "\r\r\n") == 0;
    if (doubled) continue;
    if (c != '\n' || !after_carriage_return_) text_[kept++] = c == '\r' ? '\n' : c;
    after_carriage_return_ = c == '\r';
  }
  text_.resize(kept);
}

}  // namespace activedisks
