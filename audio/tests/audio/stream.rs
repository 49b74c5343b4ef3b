//! Streams with no device, which a clock drives. The allocation guard is armed throughout.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use cymatic_audio::{Format, Input, Notice, Renderer, Sound, Stream, StreamOptions};
use cymatic_test_support::wait_until;

use crate::{peak, signal, sine};

/// Options that name a device which no machine has.
fn unheard() -> StreamOptions {
    let mut options = StreamOptions::default();
    options.host = cfg!(target_os = "linux").then(|| "alsa".into());
    options.device = Some("no such device".into());
    options
}

#[test]
fn an_input_file_is_recorded_exactly_while_muted_and_the_old_take_stays_until_the_end() {
    let folder = tempfile::tempdir().unwrap();
    let (input, take) = (folder.path().join("in.wav"), folder.path().join("take.wav"));
    let sound = Sound {
        rate: 48_000,
        channels: 1,
        samples: (0..24_000).map(|n| 0.5 * sine(440.0, n, 48_000)).collect(),
    };
    sound.save(&input).unwrap();
    std::fs::write(&take, "old").unwrap();
    let mut options = unheard();
    options.input = Input::File(input);
    let stream = Stream::open(signal(48_000, |_, input| input), options).unwrap();
    assert!(matches!(stream.notices()[..], [Notice::NoDevice(_)]));
    let recording = stream.record(&take, None).unwrap();
    stream.set_muted(true);
    stream.play();
    wait_until("the file's end", || {
        recording.seconds() > 0.5 && !stream.meter().read().reading_file
    });
    assert_eq!(std::fs::read(&take).unwrap(), b"old");
    assert!(
        Sound::load(folder.path().join("take.partial.wav"))
            .unwrap()
            .seconds()
            > 0.5
    );
    recording.finish().unwrap();
    assert_eq!(
        Sound::load(&take).unwrap().channel(1)[..24_000],
        sound.samples
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn a_renderer_fades_out_before_one_at_another_rate_starts() {
    let folder = tempfile::tempdir().unwrap();
    let stream = Stream::open(signal(48_000, |_, _| 0.5), unheard()).unwrap();
    let recording = stream
        .record(&folder.path().join("take.wav"), None)
        .unwrap();
    stream.play();
    wait_until("full peaks", || stream.meter().read().peaks == [0.5; 2]);
    stream.replace(signal(32_000, |n, _| 0.25 * sine(100.0, n, 32_000)));
    let mut scope = [[0.0; 2]; 960];
    wait_until("the new sound", || {
        stream.meter().scope(&mut scope);
        (peak(scope.as_flattened()) - 0.25).abs() < 1e-3
    });
    recording.finish().unwrap();
    let left = Sound::load(folder.path().join("take.wav"))
        .unwrap()
        .channel(0);
    assert!(
        left.windows(2)
            .all(|pair| (pair[0] - pair[1]).abs() < 0.004)
    );
}

#[test]
fn an_overloaded_renderer_is_asked_to_lighten_until_it_keeps_up() {
    /// Each voice takes a fifth of the time. It gives none up until it is allowed to.
    struct Heavy(Arc<AtomicUsize>, Arc<AtomicBool>);
    impl Renderer for Heavy {
        fn format(&self) -> Format {
            Format {
                rate: 48_000,
                inputs: 0,
                outputs: 1,
                latency: 0,
            }
        }
        fn render(&mut self, _: &[f32], output: &mut [f32]) {
            output.fill(0.0);
            std::thread::sleep(Duration::from_secs_f64(
                (output.len() * self.0.load(Ordering::Relaxed)) as f64 / 240_000.0,
            ));
        }
        fn lighten(&mut self) {
            let _ = self
                .0
                .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |voices| {
                    voices.checked_sub(self.1.load(Ordering::Relaxed).into())
                });
        }
    }
    let voices = Arc::new(AtomicUsize::new(8));
    let allowed = Arc::new(AtomicBool::new(false));
    let stream = Stream::start(Heavy(voices.clone(), allowed.clone()), unheard()).unwrap();
    wait_until("an overload", || stream.meter().read().load > 0.9);
    allowed.store(true, Ordering::Relaxed);
    wait_until("voices to be shed", || {
        voices.load(Ordering::Relaxed) <= 4 && stream.meter().read().load < 0.9
    });
}

#[test]
fn a_bypass_plays_the_input_at_its_gain_and_the_volume_spares_the_meters() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("in.flac");
    let sound = Sound {
        rate: 8000,
        channels: 1,
        samples: vec![0.25; 100 * 8000],
    };
    sound.save(&input).unwrap();
    let mut options = unheard();
    options.input = Input::File(input);
    let stream = Stream::start(signal(8000, |_, input| -input), options).unwrap();
    let wait_for = |input: f32, output: f32| {
        wait_until("the levels", || {
            let mut scope = [[0.0; 2]; 1];
            stream.meter().scope(&mut scope);
            scope == [[output; 2]] && stream.meter().read().input_peak == input
        });
    };
    wait_for(0.25, -0.25);
    stream.set_volume(0.1);
    stream.set_input_gain(2.0);
    wait_for(0.5, -0.5);
    stream.set_bypassed(true);
    wait_for(0.5, 0.5);
    stream.set_bypassed(false);
    wait_for(0.5, -0.5);
}
