//! The modal bank beside a C loop, and the load of a busy scene: `benches/run contact [bank|scene]`.
//!
//! Times are thread CPU time.

use std::error::Error;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;

use cpu_time::ThreadTime;
use cymatic_contact::{BodyId, Contact, Impact, Material, ModalTable, Mode, Scene, Settings};

const ROUNDS: usize = 15;
const BLOCK: usize = 256;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let sections = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    let is_wanted = |name: &str| sections.is_empty() || sections.iter().any(|it| it == name);
    if is_wanted("bank") {
        let peers = build_peers()?;
        println!("Billions of mode steps a second; medians of {ROUNDS} turns.");
        println!("modes  from Hz   ours      C  ratio");
        for lowest in [300.0, 50.0] {
            for modes in [16, 64, 256, 1024] {
                modal_bank(&peers, modes, lowest)?;
            }
        }
    }
    if is_wanted("scene") {
        busy_scene(500)?;
    }
    Ok(())
}

/// The C loop, built for this processor with vectors of each width. The fastest counts.
fn build_peers() -> Result<Vec<PathBuf>> {
    let builds: &[&[&str]] = if cfg!(target_arch = "x86_64") {
        &[
            &["-march=native", "-mprefer-vector-width=256"],
            &["-march=native", "-mprefer-vector-width=512"],
        ]
    } else {
        &[&["-mcpu=native"]]
    };
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/../benches/peers/modal.c");
    let build = |(index, flags): (usize, &&[&str])| {
        let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("modal-{index}"));
        let mut compiler = Command::new("cc");
        compiler.args(["-O3", "-ffast-math"]).args(*flags);
        let status = compiler
            .args([source, "-lm", "-o"])
            .arg(&program)
            .status()?;
        assert!(status.success(), "the peer did not compile");
        Ok(program)
    };
    builds.iter().enumerate().map(build).collect()
}

/// Samples in a second of CPU time.
fn speed_of(peer: &Path, modes: usize) -> Result<f64> {
    let output = Command::new(peer).arg(modes.to_string()).output()?;
    assert!(output.status.success(), "the peer gave no sound");
    Ok(String::from_utf8(output.stdout)?.trim().parse()?)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Steel with this many modes, evenly spread upwards from `lowest` Hz, and all equally strong.
fn material(modes: usize, lowest: f32, damping: f32) -> Result<Material> {
    let mode = |i| Mode {
        frequency: lowest + 11_000.0 * i as f32 / modes as f32,
        damping,
        amplitude: 0.3 / modes as f32,
    };
    Ok(Material::new(
        Material::named("steel")?.surface,
        (0..modes).map(mode).collect::<ModalTable>().into(),
    ))
}

fn seconds_to_render(
    scene: &mut Scene,
    blocks: usize,
    mut before_each: impl FnMut(&mut Scene, usize),
) -> f64 {
    let mut stereo = [0.0; 2 * BLOCK];
    let start = ThreadTime::now();
    for block in 0..blocks {
        before_each(scene, block);
        scene.render(black_box(&mut stereo));
    }
    assert!(scene.activity().awake > 0, "the scene fell silent");
    start.elapsed().as_secs_f64()
}

/// Our side is a whole scene, mixing and limiting included. The bank does the same work with or without input.
fn modal_bank(peers: &[PathBuf], modes: usize, lowest: f32) -> Result<()> {
    let blocks = 600_000 / modes.max(64);
    let mut scene = Scene::new(Settings::default())?;
    let body = scene.add_object(&material(modes, lowest, 0.1)?, 1.0)?;
    let hammer = scene.add_object(&Material::default(), 1.0)?;
    let (mut ours, mut theirs) = (Vec::new(), vec![Vec::new(); peers.len()]);
    for _ in 0..ROUNDS {
        let seconds = seconds_to_render(&mut scene, blocks, |scene, block| {
            if block % 1000 == 0 {
                scene.impact([body, hammer], Impact::new(1.0, 0.0, 0.0));
            }
        });
        ours.push((blocks * BLOCK) as f64 / seconds);
        for (peer, speeds) in peers.iter().zip(&mut theirs) {
            speeds.push(speed_of(peer, modes)?);
        }
    }
    let ratio_to =
        |theirs: &Vec<f64>| median(ours.iter().zip(theirs).map(|(a, b)| a / b).collect());
    let ratio = theirs.iter().map(ratio_to).fold(f64::INFINITY, f64::min);
    let theirs = theirs.into_iter().map(median).fold(0.0, f64::max);
    let [ours, theirs] = [median(ours), theirs].map(|speed| speed * modes as f64 / 1e9);
    println!("{modes:5} {lowest:8} {ours:6.1} {theirs:6.1} {ratio:6.2}");
    Ok(())
}

/// Every body has 15 modes, slides on the floor with both surfaces sounding, and is hit twice a second.
fn busy_scene(count: usize) -> Result<()> {
    let mut scene = Scene::new(Settings::default())?;
    let material = material(15, 300.0, 5.0)?;
    let floor = scene.add_object(&material, f32::INFINITY)?;
    let bodies: Vec<BodyId> = (0..count)
        .map(|_| scene.add_object(&material, 0.1))
        .collect::<std::result::Result<_, _>>()?;
    let sliding = |speed| Contact::new([speed, speed], speed, 1.0);
    let begin = |&body| scene.begin_contact([body, floor], sliding(0.5));
    let contacts: Vec<_> = bodies
        .iter()
        .map(begin)
        .collect::<std::result::Result<_, _>>()?;

    let blocks = 94;
    let physics = |scene: &mut Scene, block: usize| {
        for (i, (&body, &contact)) in bodies.iter().zip(&contacts).enumerate() {
            let turn = (block + i) % blocks;
            scene.update_contact(contact, sliding(0.3 + 0.005 * turn as f32));
            scene.place(body, [0.02 * turn as f32 - 1.0, 0.0, -2.0]);
            if turn == 0 {
                scene.impact([body, floor], Impact::new(0.5, 0.2, 0.0));
            }
        }
    };
    let seconds = median(
        (0..ROUNDS)
            .map(|_| seconds_to_render(&mut scene, blocks, physics))
            .collect(),
    );
    let activity = scene.activity();
    assert_eq!(
        (activity.awake, activity.moving_contacts),
        (count + 1, count)
    );
    let load = seconds * f64::from(scene.rate()) / (blocks * BLOCK) as f64;
    println!("{count} bodies of 15 modes, each with a moving contact: {load:.2} of a core");
    Ok(())
}
