#pragma once

#include <span>
#include <vector>

#include "activedisks/archive.hpp"

namespace activedisks {

/// Rows of numbers of one length. They lie in one block, since hundreds of runs may take turns on a
/// core, and each then finds its sums out of the cache.
class Rows {
 public:
  using Row = std::vector<double>;

  Rows() = default;
  /// Of zeros.
  Rows(std::size_t rows, std::size_t columns) : columns_(columns), numbers_(rows * columns) {}
  /// Throws as a damaged archive does unless they have one length, and that is not zero.
  explicit Rows(const std::vector<Row>& rows) : columns_(rows.empty() ? 1 : rows.front().size()) {
    for (const Row& row : rows) {
      Archive::require(columns_ > 0 && row.size() == columns_);
      numbers_.insert(numbers_.end(), row.begin(), row.end());
    }
  }

  std::size_t size() const { return numbers_.size() / columns_; }
  std::size_t columns() const { return columns_; }
  void resize(std::size_t rows) { numbers_.resize(rows * columns_); }

  std::span<double> operator[](std::size_t row) { return {&numbers_[row * columns_], columns_}; }
  std::span<const double> operator[](std::size_t row) const {
    return {&numbers_[row * columns_], columns_};
  }
  /// Row after row.
  std::span<double> numbers() { return numbers_; }

  std::vector<Row> unpacked() const {
    std::vector<Row> rows;
    for (std::size_t row = 0; row < size(); ++row)
      rows.emplace_back((*this)[row].begin(), (*this)[row].end());
    return rows;
  }

  void transfer(Archive& archive) {
    std::vector<Row> rows = unpacked();
    archive(rows);
    if (archive.restoring()) *this = Rows(rows);
  }

 private:
  std::size_t columns_ = 1;
  std::vector<double> numbers_;
};

}  // namespace activedisks
