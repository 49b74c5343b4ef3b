//! The lattice's speed beside a flat C loop and Faust, and how it grows with cells and cores.
//!
//! `cargo bench -p cymatic-lattice -- [SECTION...]`. It prints the tables of `docs/speed.md`.

mod cases;
mod cores;
mod growth;
mod kernels;
#[path = "../../../benches/support/mod.rs"]
mod support;

fn main() {
    support::run(&[
        ("kernels", kernels::beside_peers),
        ("forms", kernels::beside_a_sheet),
        ("tuning", growth::tuning),
        ("growth", growth::with_cells),
        ("parts", growth::with_parts),
        ("prediction", cores::prediction),
        ("cores", cores::speed_up),
        ("largest", cores::largest_sheet),
    ]);
}
