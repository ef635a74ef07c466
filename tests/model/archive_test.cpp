#include "activedisks/archive.hpp"

#include <gtest/gtest.h>

#include "activedisks/errors.hpp"

namespace activedisks {
namespace {

struct Ledger {
  bool open = false;
  std::optional<double> limit;
  std::vector<std::string> names;
  std::map<int, std::vector<double>> sums;

  void transfer(Archive& archive) { archive(open, limit, names, sums); }
  bool operator==(const Ledger&) const = default;
};

Ledger full_ledger() { return {true, 0.1, {"a", "", "bc"}, {{1, {0.5, -2}}, {7, {}}}}; }

TEST(Archive, RestoresWhatWasSaved) {
  Ledger original = full_ledger();
  Archive saving;
  saving(original);

  Ledger restored{false, std::nullopt, {"stale"}, {{3, {1}}}};
  Archive restoring(saving.saved());
  restoring(restored);
  EXPECT_EQ(restored, full_ledger());
  EXPECT_EQ(restoring.unread(), 0U);
}

TEST(Archive, RefusesEveryTruncation) {
  Ledger ledger = full_ledger();
  Archive saving;
  saving(ledger);
  for (std::size_t size = 0; size < saving.saved().size(); ++size) {
    Archive restoring(std::span(saving.saved()).first(size));
    EXPECT_THROW(restoring(ledger), InputError) << size;
  }
}

Archive::Section section_of(std::string name, std::uint64_t version, double& number) {
  return {std::move(name), version, [&number](Archive& own) { own(number); }};
}

TEST(Archive, FindsSectionsByNameAndTellsTheirVersions) {
  double first = 1;
  double second = 2;
  Archive saving;
  saving.sections({section_of("first", 1, first), section_of("second", 3, second)});

  first = second = 0;
  std::uint64_t version = 0;
  const auto newer = [&](Archive& own) {
    version = own.version();
    own(second);
  };
  Archive(saving.saved()).sections({{"second", 4, newer}, section_of("first", 1, first)});
  EXPECT_EQ(first, 1);
  EXPECT_EQ(second, 2);
  EXPECT_EQ(version, 3U);
}

TEST(Archive, RefusesASectionThatIsNewerUnknownMissingOrOfAnotherLength) {
  double number = 1;
  Archive saving;
  saving.sections({section_of("sums", 2, number)});
  const std::vector<std::vector<Archive::Section>> readers{
      {section_of("sums", 1, number)},
      {},
      {section_of("sums", 2, number), section_of("more", 1, number)},
      {{"sums", 2, [](Archive&) {}}}};
  for (const auto& reader : readers)
    EXPECT_THROW(Archive(saving.saved()).sections(reader), InputError);
}

TEST(Archive, RefusesALengthBeyondTheData) {
  std::uint64_t claimed = 1ULL << 60;
  Archive saving;
  saving(claimed);
  std::vector<double> items;
  Archive restoring(saving.saved());
  EXPECT_THROW(restoring(items), InputError);
}

}  // namespace
}  // namespace activedisks
