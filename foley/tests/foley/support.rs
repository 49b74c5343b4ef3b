//! Small scenes, and measurements of their sound.

use std::path::Path;

use cymatic_audio::Renderer;
use cymatic_foley::{
    Document, Event, Gesture, Listener, Object, Performance, RATE, Render, Scene, Shape, Take,
};
pub(crate) use cymatic_test_support::hearing::{level, peak};

pub(crate) const GRAVITY: f32 = 9.81;

/// Objects over a table whose top is at y = 0, heard in mono at one level from far away.
pub(crate) fn on_table(objects: impl IntoIterator<Item = Object>) -> Scene {
    let mut table = Object::new(
        "table",
        Shape::Box {
            size: [20.0, 0.1, 20.0],
        },
    );
    (table.position[1], table.fixed) = (-0.05, true);
    let mut listener = Listener::default();
    (listener.position, listener.channels, listener.gain) = ([0.0, 0.0, 100.0], vec![1], 40.0);
    let mut scene = Scene::default();
    (scene.objects, scene.listeners) =
        ([table].into_iter().chain(objects).collect(), vec![listener]);
    scene
}

/// A sphere of radius 2 cm whose lowest point is at `height`.
pub(crate) fn ball(material: &str, height: f32) -> Object {
    let mut ball = Object::new("ball", Shape::Sphere { radius: 0.02 });
    (ball.position[1], ball.sound.material) = (0.02 + height, material.into());
    ball
}

pub(crate) fn built_in(name: &str) -> Scene {
    Document::open(name.as_ref()).unwrap().scene().clone()
}

/// One of the scenes in `cases/`.
pub(crate) fn case(name: &str) -> Scene {
    built_in(&format!(
        "{}/tests/foley/cases/{name}.toml",
        env!("CARGO_MANIFEST_DIR")
    ))
}

pub(crate) fn object<'a>(scene: &'a mut Scene, name: &str) -> &'a mut Object {
    scene
        .objects
        .iter_mut()
        .find(|object| object.name == name)
        .unwrap()
}

/// The scene, as the usual listener hears it in one channel.
pub(crate) fn mono(mut scene: Scene) -> Scene {
    scene.listeners = vec![Listener::default()];
    scene.listeners[0].channels = vec![1];
    scene
}

/// The sound of one of a scene's objects.
pub(crate) fn stem_of(scene: &Scene, name: &str, seconds: f32) -> Vec<f32> {
    run(&mut perform(scene).render().stem(name), seconds)
}

pub(crate) fn take(gestures: impl IntoIterator<Item = (f64, Gesture)>) -> Take {
    Take::new(
        "take",
        gestures
            .into_iter()
            .map(|(time, gesture)| Event {
                time,
                hand: 0,
                gesture,
            })
            .collect(),
    )
}

pub(crate) fn grab(object: &str) -> Gesture {
    Gesture::Grab {
        object: object.into(),
        at: [0.0; 3],
    }
}

/// The scene, with its first take cued if it has one.
pub(crate) fn perform(scene: &Scene) -> Performance {
    let mut performance = Performance::new(scene.clone(), Path::new("")).unwrap();
    if let Some(take) = scene.takes.first() {
        performance.cue(&take.name).unwrap();
    }
    performance
}

pub(crate) fn frames(seconds: f32) -> usize {
    (seconds * RATE as f32).round() as usize
}

/// The next interleaved samples.
pub(crate) fn run(renderer: &mut impl Renderer, seconds: f32) -> Vec<f32> {
    let mut samples = vec![0.0; frames(seconds) * renderer.format().outputs];
    renderer.render(&[], &mut samples);
    samples
}

/// Interleaved samples from time 0.
pub(crate) fn sound_of(scene: &Scene, seconds: f32) -> Vec<f32> {
    let mut render = perform(scene).render();
    let latency = render.format().latency as f32 / RATE as f32;
    run(&mut render, latency);
    run(&mut render, seconds)
}

pub(crate) fn position(render: &Render, name: &str) -> [f32; 3] {
    let view = render.performance().view();
    view.poses[view.scene.index_of(name).unwrap()].position
}

pub(crate) fn part(samples: &[f32], from: f32, seconds: f32) -> &[f32] {
    &samples[frames(from)..][..frames(seconds)]
}

/// Each frequency, with its power.
pub(crate) fn spectrum(samples: &[f32]) -> Vec<(f32, f32)> {
    let count = samples.len() as f32;
    let window = |index: usize| (std::f32::consts::PI * index as f32 / count).sin().powi(2);
    let mut input: Vec<_> = samples
        .iter()
        .enumerate()
        .map(|(index, sample)| sample * window(index))
        .collect();
    input.resize(4 * samples.len().next_power_of_two(), 0.0);
    let (fft, step) = (
        realfft::RealFftPlanner::new().plan_fft_forward(input.len()),
        RATE as f32 / input.len() as f32,
    );
    let mut bins = fft.make_output_vec();
    fft.process(&mut input, &mut bins).unwrap();
    bins.iter()
        .enumerate()
        .map(|(index, bin)| (index as f32 * step, bin.norm_sqr()))
        .collect()
}

/// The mean frequency, weighted by power.
pub(crate) fn brightness(samples: &[f32]) -> f32 {
    let spectrum = spectrum(samples);
    spectrum.iter().map(|(hz, power)| hz * power).sum::<f32>()
        / spectrum.iter().map(|bin| bin.1).sum::<f32>()
}

/// The lowest peak that is within 20 dB of the strongest.
pub(crate) fn pitch(samples: &[f32]) -> f32 {
    let spectrum = spectrum(samples);
    let floor = spectrum.iter().map(|bin| bin.1).fold(0.0, f32::max) / 100.0;
    spectrum
        .windows(2)
        .find(|pair| pair[0].1 > floor && pair[0].1 > pair[1].1)
        .unwrap()[0]
        .0
}

/// How alike two sounds are, from -1 to 1.
pub(crate) fn correlation(a: &[f32], b: &[f32]) -> f32 {
    let dot = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
    dot(a, b) / dot(a, a).sqrt() / dot(b, b).sqrt()
}
