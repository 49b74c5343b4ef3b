//! A marble bounces on a board and rolls away: `cargo run -p cymatic-contact --example marble`.

use cymatic_contact::{Contact, Impact, Material, Scene, Settings};

const GRAVITY: f32 = 9.81;
const MASS: f32 = 0.05;
const BOUNCE: f32 = 0.75;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut scene = Scene::new(Settings::default())?;
    let marble = scene.add_object(&Material::named("glass")?.sized(0.03), MASS)?;
    let board = scene.add_object(&Material::named("wood")?.sized(0.6), f32::INFINITY)?;

    let mut stereo = Vec::new();
    let mut wait = |scene: &mut Scene, seconds: f32| {
        let start = stereo.len();
        stereo.resize(start + 2 * (seconds * scene.rate() as f32) as usize, 0.0);
        scene.render(&mut stereo[start..]);
    };

    // An impact is sent once.
    let mut speed = 3.0;
    while speed > 0.05 {
        scene.impact(
            [marble, board],
            Impact::new(speed, 0.0, (1.0 + BOUNCE) * MASS * speed),
        );
        speed *= BOUNCE;
        wait(&mut scene, 2.0 * speed / GRAVITY);
    }

    // A contact is updated until it is released.
    let rolling = |speed| Contact::new([speed, speed], 0.0, MASS * GRAVITY);
    let contact = scene.begin_contact([marble, board], rolling(1.0))?;
    for step in 0..200 {
        scene.update_contact(contact, rolling(1.0 - step as f32 / 200.0));
        wait(&mut scene, 0.01);
    }
    scene.release_contact(contact);
    wait(&mut scene, 0.5);

    let path = std::env::args().nth(1).unwrap_or("marble.wav".into());
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: scene.rate(),
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = hound::WavWriter::create(&path, spec)?;
    stereo
        .iter()
        .try_for_each(|&sample| file.write_sample(sample))?;
    file.finalize()?;
    println!("wrote {path}");
    Ok(())
}
