//! The whole block function on one core.

use cymatic_lattice::*;

use crate::cases::*;
use crate::support::*;

fn named(size: &[usize]) -> String {
    size.iter()
        .map(usize::to_string)
        .collect::<Vec<_>>()
        .join("×")
}

pub(crate) fn beside_peers() {
    heading("times the C loop (billion cell steps a second)");
    let loops: Vec<Peer> = Simd::available()
        .iter()
        .take(2)
        .map(|simd| Peer::flat_c(simd.name()))
        .collect();
    let beside = |mut case: Case, peer: &Peer, size: &[usize]| {
        let (speed, ratio) = interleaved(|| case.speed(), || peer.speed(size));
        format!("{ratio:.2} ({:.1})", speed / 1e9)
    };
    let compare = |name: String, instrument: &Instrument, size: &[usize]| {
        row(&name, |index, simd| {
            beside(Case::new(instrument, &on(simd)), &loops[index], size)
        });
    };
    for size in [
        &[32, 32][..],
        &[37, 29],
        &[64, 64],
        &[101, 75],
        &[128, 128],
        &[256, 256],
        &[16, 16, 16],
        &[19, 13, 11],
    ] {
        compare(format!("equal cells, {}", named(size)), &driven(size), size);
    }
    for size in [
        &[32, 32][..],
        &[64, 64],
        &[128, 128],
        &[256, 256],
        &[16, 16, 16],
    ] {
        compare(
            format!("cut, every cell different, {}", named(size)),
            &speckled(cut(driven(size))),
            size,
        );
    }
    compare("one string of 200".into(), &driven(&[200]), &[200]);
    for (lowest, keys) in [(33, "A1 to E4"), (48, "C3 to G5")] {
        row(&format!("32 string voices, {keys}"), |index, simd| {
            let case = Case::voices(lowest, &on(simd));
            let mean = case.cells as usize / 32;
            beside(case, &loops[index], &[mean])
        });
    }
    match Peer::faust() {
        Some(faust) => row("one string of 200, times Faust", |_, simd| {
            beside(Case::new(&driven(&[200]), &on(simd)), &faust, &[200])
        }),
        None => println!("Faust is not installed, so its string is left out."),
    }
}

pub(crate) fn beside_a_sheet() {
    heading("cost of a cell step, times that of a sheet with as many cells");
    let changed =
        |size: &[usize], change: fn(&mut Body)| with(driven(size), |it| change(&mut it.bodies[0]));
    let cases = [
        ("4D, 8×8×8×8", driven(&[8; 4])),
        ("4D, 10×10×10×10", driven(&[10; 4])),
        ("4D, 15×7×7×7", driven(&[15, 7, 7, 7])),
        ("5D, 6×6×6×6×6", driven(&[6; 5])),
        ("5D, 15×5×4×4×4", driven(&[15, 5, 4, 4, 4])),
        (
            "stiff plate, locked, 64×64",
            changed(&[64, 64], |body| {
                (body.stiffness, body.tension) = (1.0, Tension::Pitch(10.0))
            }),
        ),
        (
            "stiff plate, free, 64×64",
            changed(&[62, 62], |body| {
                (body.stiffness, body.tension, body.edges) = (1.0, Tension::Pitch(8.0), Edges::Free)
            }),
        ),
        (
            "torus, 64×64",
            changed(&[62, 62], |body| body.wrap = vec![true; 2]),
        ),
    ];
    for (name, instrument) in cases {
        row(name, |_, simd| {
            let mut case = Case::new(&instrument, &on(simd));
            let side = (case.engine.report().moving_cells as f64).sqrt().round() as usize;
            let mut sheet = Case::new(&driven(&[side, side]), &on(simd));
            format!("{:.2}", interleaved(|| sheet.speed(), || case.speed()).1)
        });
    }
    // A decay of 20 ms would take it through denormal numbers within half a second.
    row("a 64×64 sheet that has died away", |_, simd| {
        let mut tail = Case::new(
            &with(plucked(&[64, 64]), |it| {
                it.bodies[0].damping = Damping::Decay(0.02)
            }),
            &on(simd),
        );
        let mut sheet = Case::new(&driven(&[64, 64]), &on(simd));
        format!("{:.2}", interleaved(|| sheet.speed(), || tail.speed()).1)
    });
}
