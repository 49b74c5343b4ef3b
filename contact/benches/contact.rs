//! The modal bank beside a C loop, and the load of a busy scene: `cargo bench -p cymatic-contact`.
//!
//! Times are thread CPU time. The C compiler is `$CC`, or `cc`, and `$CFLAGS` adds to its flags.

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use cpu_time::ThreadTime;
use cymatic_contact::{BodyId, Contact, Impact, Material, ModalTable, Mode, Scene, Settings};

const ROUNDS: usize = 15;
const BLOCK: usize = 256;

fn main() -> Result<(), Box<dyn Error>> {
    let peer = Path::new(env!("CARGO_TARGET_TMPDIR")).join("modal_peer");
    let compiled = Command::new(std::env::var_os("CC").unwrap_or("cc".into()))
        .args([
            "-O3",
            "-march=native",
            "-ffast-math",
            concat!(env!("CARGO_MANIFEST_DIR"), "/benches/modal_peer.c"),
        ])
        .args(
            std::env::var("CFLAGS")
                .unwrap_or_default()
                .split_whitespace(),
        )
        .args(["-lm", "-o"])
        .arg(&peer)
        .status()?;
    assert!(compiled.success(), "the peer did not compile");

    println!(
        "modes   ours    C   ratio   (billions of mode steps a second; medians of {ROUNDS} turns each)"
    );
    for modes in [16, 64, 256, 1024] {
        modal_bank(&peer, modes)?;
    }
    busy_scene(500)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Steel with this many modes.
fn material(modes: usize, damping: f32) -> Result<Material, Box<dyn Error>> {
    let mode = |i| Mode {
        frequency: 300.0 + 11_000.0 * i as f32 / modes as f32,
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
fn modal_bank(peer: &Path, modes: usize) -> Result<(), Box<dyn Error>> {
    let blocks = 1_000_000 / modes;
    let mut scene = Scene::new(Settings::default())?;
    let body = scene.add_object(&material(modes, 0.1)?, 1.0)?;
    let hammer = scene.add_object(&Material::default(), 1.0)?;
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        ours.push(seconds_to_render(&mut scene, blocks, |scene, block| {
            if block % 1000 == 0 {
                scene.impact([body, hammer], Impact::new(1.0, 0.0, 0.0));
            }
        }));
        let output = Command::new(peer)
            .args([modes, blocks].map(|count| count.to_string()))
            .output()?;
        assert!(output.status.success(), "the peer failed");
        theirs.push(String::from_utf8(output.stdout)?.trim().parse::<f64>()?);
    }
    let ratio = median(
        theirs
            .iter()
            .zip(&ours)
            .map(|(theirs, ours)| theirs / ours)
            .collect(),
    );
    let [ours, theirs] =
        [ours, theirs].map(|seconds| (modes * blocks * BLOCK) as f64 / median(seconds) / 1e9);
    println!("{modes:5} {ours:6.1} {theirs:5.1} {ratio:6.2}");
    Ok(())
}

/// Every body has 15 modes, slides on the floor with both surfaces sounding, and is hit twice a second.
fn busy_scene(count: usize) -> Result<(), Box<dyn Error>> {
    let mut scene = Scene::new(Settings::default())?;
    let material = material(15, 5.0)?;
    let floor = scene.add_object(&material, f32::INFINITY)?;
    let bodies: Vec<BodyId> = (0..count)
        .map(|_| scene.add_object(&material, 0.1))
        .collect::<Result<_, _>>()?;
    let sliding = |speed| Contact::new([speed, speed], speed, 1.0);
    let begin = |&body| scene.begin_contact([body, floor], sliding(0.5));
    let contacts: Vec<_> = bodies.iter().map(begin).collect::<Result<_, _>>()?;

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
