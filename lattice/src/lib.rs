//! Lattices of masses and springs, with their exciters, mics, tuning and voices.
