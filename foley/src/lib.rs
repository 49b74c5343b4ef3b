//! Rigid-body scenes that make contact sounds.
