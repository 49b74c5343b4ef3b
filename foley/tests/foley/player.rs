//! A stage with controllers, and a clock in place of a sound device.

use std::path::Path;

use cymatic_audio::StreamOptions;
use cymatic_foley::{Performance, Player, Scene};
use cymatic_haptics::{Controllers, Options};
use cymatic_lattice::Mapping;
use cymatic_test_support::wait_until;

#[test]
fn the_rigs_fader_moves_the_master_volume() {
    let mut options = Options::default();
    options.hardware = false;
    let controllers = Controllers::start(options);
    let fader = Mapping::new("midi.cc20", "master.volume");
    controllers.add_rig_mapping(fader).unwrap();
    let mut stream = StreamOptions::default();
    stream.host = cfg!(target_os = "linux").then(|| "alsa".into());
    stream.device = Some("no such device".into());
    let performance = Performance::new(Scene::default(), Path::new("")).unwrap();
    let player = Player::open(performance, stream, Some(controllers.clone())).unwrap();
    player.start();
    for (position, gain) in [(64, 0.254), (0, 0.0), (127, 1.0)] {
        controllers.midi(&[0xb0, 20, position]);
        wait_until("the volume", || {
            (player.stream().volume() - gain).abs() < 1e-3
        });
    }
}
