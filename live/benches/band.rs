//! How many times faster than real time `band` plays a song on one core.
//!
//! `cargo bench -p cymatic-live`. It prints the table of `docs/speed.md`.

use cpu_time::ThreadTime;
use cymatic_audio::Renderer;
use cymatic_instruments::library;
use cymatic_lattice::{Control, Event, Note, Score};
use cymatic_live::{Gig, Lineup, SessionOptions};

const BARS: usize = 8;
/// Seconds.
const BAR: f64 = 2.0;
const CHORDS: [[u8; 3]; 4] = [[57, 60, 64], [53, 57, 60], [55, 60, 64], [55, 59, 62]];
const DRUMS: u8 = 9;

/// For each channel: its program counted from 0, its notes a bar, how many of the chord it plays at
/// once, and by how many semitones it is moved.
const PARTS: [(u8, usize, usize, i8); 16] = [
    (0, 4, 3, 0),    // piano
    (33, 4, 1, -24), // bass
    (25, 8, 1, 0),   // guitar
    (48, 1, 3, 12),  // strings
    (73, 2, 1, 24),  // flute
    (56, 2, 1, 12),  // trumpet
    (65, 2, 1, 0),   // saxophone
    (11, 2, 1, 12),  // vibraphone
    (19, 1, 3, 0),   // organ
    (0, 8, 2, 0),    // drums
    (40, 2, 1, 12),  // violin
    (42, 2, 1, -12), // cello
    (46, 8, 1, 12),  // harp
    (57, 2, 1, -12), // trombone
    (71, 2, 1, 0),   // clarinet
    (4, 2, 3, 0),    // electric piano
];

/// Every channel has its own pan. They rest by turns, so that this many play in each bar.
fn song(at_once: usize) -> Score {
    let mut events = Vec::new();
    for (channel, (program, notes, chord, shift)) in (0..).zip(PARTS) {
        let (control, value) = (Control::Pan, f32::from(channel * 7 % 16) / 10.0 - 0.75);
        events.push((0.0, Event::Program { channel, program }));
        events.push((
            0.0,
            Event::Control {
                channel,
                control,
                value,
            },
        ));
        let length = BAR / notes as f64;
        let plays =
            |beat: &usize| (usize::from(channel) + beat / notes / 2 * at_once) % 16 < at_once;
        for (beat, voice) in (0..BARS * notes)
            .filter(plays)
            .flat_map(|beat| (0..chord).map(move |voice| (beat, voice)))
        {
            let key = match channel {
                DRUMS => [42, [36, 42, 38, 42][beat % 4]][voice],
                _ => CHORDS[beat / notes % 4][(beat + voice) % 3].saturating_add_signed(shift),
            };
            let (note, pitch, start) = (Note { channel, key }, key.into(), beat as f64 * length);
            events.push((
                start,
                Event::NoteOn {
                    note,
                    pitch,
                    velocity: 0.7,
                },
            ));
            events.push((start + 0.95 * length, Event::NoteOff { note }));
        }
    }
    events.into_iter().collect()
}

fn main() {
    let mut setlists = library::setlists().into_iter();
    let band = setlists.find(|entry| entry.name == "band").unwrap();
    let mut options = SessionOptions::default();
    options.threads = 1;
    let (gig, mut rack) = Gig::new(Lineup::new(band.file.unwrap()), &options);
    gig.wait();
    println!("| of 16 channels, those that play at once | times real time |\n|---|---|");
    let (mut block, seconds) = ([0.0; 2 * 256], BARS as f64 * BAR);
    for at_once in [16, 8, 4] {
        assert!(gig.send(Event::Silence) && gig.play(song(at_once)));
        let start = ThreadTime::now();
        for _ in 0..(seconds * 48_000.0 / 256.0) as usize {
            rack.render(&[], &mut block);
        }
        assert!(block.iter().any(|sample| sample.abs() > 1e-3));
        println!(
            "| {at_once} | {:.1} |",
            seconds / start.elapsed().as_secs_f64()
        );
    }
}
