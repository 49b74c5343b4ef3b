//! The lattice's speed beside a flat C loop and Faust, and how it grows with cells and cores.
//!
//! `cargo bench -p cymatic-lattice -- [SECTION...]`. It prints the tables of `docs/speed.md`.
//! `CASES="32×32;voices"` keeps only the rows of `kernels` and `forms` with those words.

mod cases;
mod cores;
mod growth;
mod kernels;
mod peers;

fn main() {
    let sections: [(&str, fn()); 7] = [
        ("kernels", kernels::beside_peers),
        ("forms", kernels::beside_a_sheet),
        ("tuning", growth::tuning),
        ("growth", growth::with_cells),
        ("prediction", cores::prediction),
        ("cores", cores::speed_up),
        ("largest", cores::largest_sheet),
    ];
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            println!("\n## {name}\n");
            section();
        }
    }
}
