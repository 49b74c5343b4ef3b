//! Figures by the wall clock. They need an idle machine.

use std::time::{Duration, Instant};

use cymatic_lattice::*;

use crate::cases::*;
use crate::support::*;

fn on(threads: usize, simd: Simd) -> Options {
    with(Options::default(), |options| {
        (options.threads, options.simd) = (threads, simd)
    })
}

/// Seconds of sound for each second, over about a third of a second.
fn pace(case: &mut Case) -> f64 {
    let (start, mut frames) = (Instant::now(), 0);
    while start.elapsed() < Duration::from_millis(300) {
        case.run(256);
        frames += 256;
    }
    f64::from(frames) / 48_000.0 / start.elapsed().as_secs_f64()
}

pub(crate) fn speed_up() {
    println!("| times one thread | two threads | two separate engines |\n|---|---|---|");
    let compare = |name: &str, case: &dyn Fn(&Options) -> Case| {
        let [mut one, mut other, mut two] =
            [1, 1, 2].map(|threads| case(&on(threads, Simd::default())));
        let shared = interleaved(|| pace(&mut two), || pace(&mut one)).1;
        // Engines that share nothing show the most that the second core can give.
        let mut third = case(&on(1, Simd::default()));
        let both = || {
            std::thread::scope(|scope| {
                let other = scope.spawn(|| pace(&mut other));
                pace(&mut third) + other.join().unwrap()
            })
        };
        println!(
            "| {name} | {shared:.2} | {:.2} |",
            interleaved(both, || pace(&mut one)).1
        );
    };
    for side in [150, 316, 512] {
        compare(&format!("sheet, {side}×{side}"), &|options| {
            Case::new(&driven(&[side, side]), options)
        });
    }
    compare("block, 46×46×46", &|options| {
        Case::new(&driven(&[46; 3]), options)
    });
    compare("32 string voices", &|options| Case::voices(33, options));
}

/// Whether, in 3000 blocks of 128 frames, the 99.9th percentile takes at most 75% of its time.
fn keeps_up(side: usize, options: &Options) -> bool {
    let (mut case, allowed) = (
        Case::new(&driven(&[side, side]), options),
        0.75 * 128.0 / 48_000.0,
    );
    case.run(1024);
    let late = (0..3000).filter(|_| {
        let start = Instant::now();
        case.run(128);
        start.elapsed().as_secs_f64() > allowed
    });
    late.take(4).count() < 4
}

pub(crate) fn largest_sheet() {
    println!("| largest sheet at 48 kHz and 128 frames | one thread | two |\n|---|---|---|");
    for simd in Simd::available().into_iter().take(2) {
        let [one, two] = [1, 2].map(|threads| {
            let side = (4..=40)
                .rev()
                .map(|tens| 10 * tens)
                .find(|&side| keeps_up(side, &on(threads, simd)))
                .unwrap_or(0);
            format!("{side}×{side} = {}", side * side)
        });
        println!("| {} | {one} | {two} |", simd.name());
    }
}

pub(crate) fn prediction() {
    println!("| load | predicted | times what half a second of sound then takes |\n|---|---|---|");
    let bowed = with(driven(&[105]), |it| {
        it.exciters[0].kind = ExciterKind::Bow {
            force: 0.6,
            velocity: 0.1,
        }
    });
    let cases = [
        ("bowed string", bowed),
        ("sheet, 64×64", driven(&[64, 64])),
        ("cut sheet, 200×200", cut(driven(&[200, 200]))),
        ("4D body", driven(&[8; 4])),
    ];
    for (name, instrument) in cases {
        let mut case = Case::new(&instrument, &Options::default());
        let measured = || {
            let start = cpu_time::ThreadTime::now();
            case.run(24_000);
            2.0 * start.elapsed().as_secs_f64()
        };
        let predicted = || expected_load(&instrument, &Options::default()).unwrap();
        let (predicted, ratio) = interleaved(predicted, measured);
        println!("| {name} | {:.1}% | {ratio:.2} |", 100.0 * predicted);
    }
}
