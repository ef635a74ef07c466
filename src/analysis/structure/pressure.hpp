#pragma once

#include "analysis/structure/measurement.hpp"

namespace activedisks::structure {

/// The fit that gives the pressure of such frames. Its window is not positive if they must overlap.
ContactFit contact_fit(const System& system);

struct Contacts {
  ExactSum weight;
  /// Zero, unless disks overlap.
  double smallest_gap = 0;
};
Contacts sum_contacts(const SortedDisks& disks, ContactFit fit);

}  // namespace activedisks::structure
