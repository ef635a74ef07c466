#pragma once

#include "activedisks/errors.hpp"
#include "activedisks/parameters.hpp"
#include "activedisks/snapshot.hpp"
#include "activedisks/state.hpp"

namespace activedisks {

inline constexpr double max_random_packing = 0.68;
inline constexpr double max_lattice_packing = 0.85;
/// For a random start with two sizes, and for any compressed one.
inline constexpr double max_mixture_packing = 0.83;
inline constexpr double max_slab_packing = 0.75;

// Step vectors start uniform in [−δ0, δ0]². Each function throws InputError if the disks do not
// fit.

/// Disordered disks.
State random_start(const Parameters& parameters);

/// A fluid of hard disks, compressed in small steps with sweeps of equilibrium between them.
/// Unlike a dense random start, it is not jammed. It costs up to 11000 sweeps.
State compressed_start(const Parameters& parameters);

/// The most widely spaced lattice that fits the box, with any spare sites left empty.
State lattice_start(const Parameters& parameters);
std::uint64_t lattice_vacancies(const Parameters& parameters);

/// A disordered slab, packed to about 0.8, across the short side in the middle of the box. The gas
/// beside it has an eighth of the mean packing fraction.
State slab_start(const Parameters& parameters);

/// The disks of `snapshot`, which sets N, the aspect, and φ unless `parameters` asks for free
/// disks, with its step vectors if it has any. Overlaps that an error of `resolution` in each
/// coordinate explains are repaired, with a note. The random numbers depend on the disks as well as
/// on the seed, so they are not those of the run that made the snapshot.
///
/// If it has two species or two sizes, it sets the share and the diameter of B too, and B is moved
/// to the last ids. Otherwise the last disks become B as `parameters` say.
State start_from(const Snapshot& snapshot, Parameters parameters, double resolution = 0,
                 const Notify& note = {});

/// Lets the same disks go on with other parameters of the dynamics, or at another φ. The clock, the
/// random key and the images of the positions stay. A higher φ is reached as in `compressed_start`,
/// and the sweeps that this took are returned. If it throws InputError, the state is as it was.
std::uint64_t change_parameters(State& state, const Parameters& parameters);

}  // namespace activedisks
