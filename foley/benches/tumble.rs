//! 200 objects tumble in a shaken pen. How much of real time do the physics and the sound take?
//!
//! `cargo bench -p cymatic-foley`. Times are each thread's own processor time, so other work on the
//! machine counts for little.

use std::path::Path;
use std::time::Duration;

use cpu_time::{ProcessTime, ThreadTime};
use cymatic_audio::Renderer;
use cymatic_foley::{Error, Event, Gesture, Object, Performance, RATE, Scene, Shape, Take};

const OBJECTS: usize = 200;
const SECONDS: usize = 8;
/// Frames in a step of the physics.
const TICK: usize = 120;

fn scene() -> Scene {
    let mut scene = Scene::default();
    let walls =
        [([2.4, 0.2, 2.4], [0.0, -0.1, 0.0])]
            .into_iter()
            .chain([-1.1, 1.1].into_iter().flat_map(|side| {
                [
                    ([0.2, 4.0, 2.4], [side, 2.0, 0.0]),
                    ([2.4, 4.0, 0.2], [0.0, 2.0, side]),
                ]
            }));
    for (size, position) in walls {
        let mut wall = Object::new(&scene.free_name("wall"), Shape::Box { size });
        (wall.position, wall.fixed) = (position, true);
        scene.objects.push(wall);
    }
    let shapes = [
        Shape::Box {
            size: [0.1, 0.06, 0.08],
        },
        Shape::Sphere { radius: 0.04 },
        Shape::Cylinder {
            radius: 0.035,
            height: 0.1,
        },
        Shape::Capsule {
            radius: 0.025,
            height: 0.08,
        },
    ];
    let materials = [
        "wood", "steel", "glass", "ceramic", "stone", "plastic", "tin",
    ];
    let (mut random, mut events) = (fastrand::Rng::with_seed(1), Vec::new());
    for index in 0..OBJECTS {
        let mut object = Object::new(&index.to_string(), shapes[index % shapes.len()].clone());
        let place = [index % 7, index / 49, index / 7 % 7].map(|cell| 0.2 * cell as f32);
        object.position = [place[0] - 0.6, place[1] + 0.2, place[2] - 0.6];
        object.sound.material = materials[index % materials.len()].into();
        // Each is tossed again every two seconds, so none comes to rest.
        for time in (0..SECONDS).step_by(2) {
            let gesture = Gesture::toss(&object.name, [(); 3].map(|()| 2.0 * random.f32() - 1.0));
            events.push(Event {
                time: time as f64 + 2.0 * index as f64 / OBJECTS as f64,
                hand: 0,
                gesture,
            });
        }
        scene.objects.push(object);
    }
    scene.takes.push(Take::new("toss", events));
    scene
}

fn main() -> Result<(), Error> {
    let mut performance = Performance::new(scene(), Path::new(""))?;
    performance.cue("toss")?;
    let (stage, mut speaker) = performance.live();
    let (mut block, mut busiest, mut awake) = ([0.0; 2 * TICK], [0f64; 2], 0);
    let mut totals = [0.0; 2];
    for _ in 0..SECONDS {
        let (process, thread, mut sound) = (ProcessTime::now(), ThreadTime::now(), Duration::ZERO);
        for _ in 0..RATE as usize / TICK {
            while !speaker.is_ready() {
                std::thread::sleep(Duration::from_micros(500));
            }
            let start = ThreadTime::now();
            speaker.render(&[], &mut block);
            sound += start.elapsed();
        }
        let shares = [process.elapsed().saturating_sub(thread.elapsed()), sound]
            .map(|time| time.as_secs_f64());
        for (index, share) in shares.into_iter().enumerate() {
            (totals[index], busiest[index]) = (totals[index] + share, busiest[index].max(share));
        }
        awake += stage
            .view()
            .poses
            .iter()
            .filter(|pose| !pose.asleep)
            .count();
    }
    println!(
        "{OBJECTS} objects for {SECONDS} s, {} of them awake on average",
        awake / SECONDS
    );
    for (index, name) in ["physics", "sound"].into_iter().enumerate() {
        let (mean, most) = (
            100.0 * totals[index] / SECONDS as f64,
            100.0 * busiest[index],
        );
        println!("{name:8} thread: {mean:3.0}% of a core; {most:3.0}% in its busiest second");
    }
    Ok(())
}
