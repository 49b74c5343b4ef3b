//! Time and memory for tuning, loading and playing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use cpu_time::ThreadTime;
use cymatic_lattice::*;

use crate::cases::*;
use crate::support::*;

struct Counting;

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static MOST: AtomicUsize = AtomicUsize::new(0);

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: it only counts, and leaves the work to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        MOST.fetch_max(
            IN_USE.fetch_add(layout.size(), Relaxed) + layout.size(),
            Relaxed,
        );
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// What `work` returns, and the seconds of CPU time that it takes.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = ThreadTime::now();
    (work(), start.elapsed().as_secs_f64())
}

fn untried() -> Options {
    with(Options::default(), |options| options.raw = true)
}

pub(crate) fn tuning() {
    println!("| 10,000 cells, tuned for every key | ms |\n|---|---|");
    let changed =
        |size: &[usize], change: fn(&mut Body)| with(plucked(size), |it| change(&mut it.bodies[0]));
    let mut joined = cut(plucked(&[99, 99]));
    joined
        .bodies
        .insert(0, Body::new("string", &[], Tension::Pitch(110.0)));
    joined.joins.push(Join::new(
        Point::at("string", &[0.9]),
        Point::at("body", &[0.45, 0.5]),
        800.0,
    ));
    let cases = [
        ("cut sheet", cut(plucked(&[100, 100]))),
        (
            "cut sheet, every cell different",
            speckled(cut(plucked(&[100, 100]))),
        ),
        ("cut block", cut(plucked(&[22, 22, 21]))),
        ("cut 4D body", cut(plucked(&[10; 4]))),
        (
            "free stiff disc",
            changed(&[111, 111], |body| {
                (body.shape, body.stiffness, body.edges, body.tension) =
                    (Shape::Ellipse, 1.0, Edges::Free, Tension::Pitch(10.0))
            }),
        ),
        (
            "cut sheet joined to a string",
            with(joined.clone(), |it| it.bodies.reverse()),
        ),
        ("string joined to a cut sheet", joined),
    ];
    for (name, instrument) in cases {
        let instrument = with(instrument, |it| {
            it.keyboard = Some(with(Keyboard::default(), |keyboard| keyboard.voices = 1))
        });
        let seconds = (0..3).map(|_| timed(|| Engine::new(&instrument, &untried()).unwrap()).1);
        println!("| {name} | {:.0} |", 1e3 * median(seconds.collect()));
    }
}

pub(crate) fn with_cells() {
    println!(
        "| cut sheet, for each cell | tuning, µs | with levelling, µs | a step, ns | peak bytes | bytes while playing |\n|---|---|---|---|---|---|"
    );
    for side in [100, 316, 1000] {
        let (instrument, cells) = (cut(driven(&[side, side])), (side * side) as f64);
        let (_, tuning) = timed(|| Engine::new(&instrument, &untried()).unwrap());
        let before = IN_USE.load(Relaxed);
        MOST.store(before, Relaxed);
        let (mut case, loading) = timed(|| Case::new(&instrument, &Options::default()));
        let _connection = case.engine.connect();
        let [most, playing] =
            [&MOST, &IN_USE].map(|bytes| (bytes.load(Relaxed) - before) as f64 / cells);
        let [tuning, loading] = [tuning, loading].map(|seconds| 1e6 * seconds / cells);
        println!(
            "| {side}×{side} | {tuning:.1} | {loading:.1} | {:.2} | {most:.0} | {playing:.0} |",
            1e9 / case.speed()
        );
    }
}

/// Short strings, each joined to the one before, of which the first is driven.
fn chain(strings: usize) -> Instrument {
    with(driven(&[8]), |it| {
        for index in 1..=strings {
            let (name, last) = (format!("b{index}"), it.bodies[index - 1].name.clone());
            let pitch = Tension::Pitch(200.0 + (index % 300) as f64);
            it.bodies.push(Body::new(&name, &[10], pitch));
            let [from, to] = [(name, 3), (last, 6)].map(|(on, cell)| Point::cell(&on, &[cell]));
            it.joins.push(Join::new(from, to, 1.0));
        }
    })
}

/// A sheet with bows all over it.
fn bowed(bows: usize) -> Instrument {
    let mut random = fastrand::Rng::with_seed(1);
    with(plucked(&[58, 58]), |it| {
        it.exciters.extend((0..bows).map(|index| {
            let (force, velocity) = (0.6, 0.1);
            let point = Point::at("body", &[random.f64(), random.f64()]);
            Exciter::new(
                &format!("e{index}"),
                point,
                ExciterKind::Bow { force, velocity },
            )
        }));
    })
}

pub(crate) fn with_parts() {
    println!(
        "| ten times the parts cost | 10 to 100 | 40 to 400 | 400 to 4000 |\n|---|---|---|---|"
    );
    let kinds = [
        ("chained strings", chain as fn(_) -> _),
        ("bows on one sheet", bowed),
    ];
    for (name, make) in kinds {
        let ratios = [10, 40, 400].map(|parts| {
            let load = |parts| timed(|| Case::new(&make(parts), &Options::default()));
            let [(mut few, quick), (mut many, slow)] = [parts, 10 * parts].map(load);
            let frames = 200_000 / parts;
            let playing = interleaved(
                || timed(|| many.run(frames)).1,
                || timed(|| few.run(frames)).1,
            );
            [slow / quick, playing.1].map(|ratio| format!("{ratio:.1}"))
        });
        for (index, stage) in ["to load", "to play"].into_iter().enumerate() {
            let cells = ratios.each_ref().map(|ratios| ratios[index].as_str());
            println!("| {name}, {stage} | {} |", cells.join(" | "));
        }
    }
}
