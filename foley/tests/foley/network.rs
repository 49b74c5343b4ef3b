//! Stages on loopback. The command's tests add delay and jitter between two processes.

use std::io::Write;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::Path;
use std::thread;
use std::time::Duration;

use cymatic_foley::{Command, Edit, Error, Form, Gesture, Network, Performance, Render, Scene};
use cymatic_test_support::wait_until;

use crate::support::*;

fn network(form: Form, wait_for: usize) -> Network {
    let mut network = Network::new("open sesame");
    (network.form, network.wait_for, network.patience) = (form, wait_for, Duration::from_secs(30));
    network
}

fn host(scene: &Scene, network: &Network) -> (Render, SocketAddr) {
    let mut performance = perform(scene);
    let address = performance.serve("0", network).unwrap();
    assert!(address.ip().is_loopback());
    (performance.render(), address)
}

fn join(address: SocketAddr, network: &Network) -> Result<Render, Error> {
    Performance::join(&address.to_string(), network, Path::new("")).map(Performance::render)
}

/// A ball that bounces for ever.
fn restless() -> Scene {
    let mut scene = on_table([ball("glass", 0.01)]);
    scene
        .objects
        .iter_mut()
        .for_each(|object| object.bounce = 1.0);
    scene
}

/// Plays on, never silent, until a notice has these words.
#[track_caller]
fn play_until(render: &mut Render, words: &str) {
    wait_until(words, || {
        assert!(peak(&run(render, 0.1)) > 0.0);
        render
            .take_notices()
            .iter()
            .any(|notice| notice.contains(words))
    });
}

#[test]
fn an_ensemble_shares_one_world_and_one_sound() {
    let (mut scene, network) = (built_in("teapot"), network(Form::Ensemble, 3));
    scene.takes.clear();
    let (mut host, address) = host(&scene, &network);
    let commands = [
        Command::Gesture(0, Gesture::toss("teapot", [0.0; 3])),
        Command::Gesture(0, Gesture::toss("spoon", [0.0; 3])),
        Command::Edit(Edit::Add(0, ball("glass", 0.5))),
    ];
    thread::scope(|scope| {
        let guests = commands.map(|command| {
            scope.spawn(|| {
                let mut guest = join(address, &network).unwrap();
                guest.command(command).unwrap();
                (run(&mut guest, 2.0), guest.performance().view().poses)
            })
        });
        let sound = run(&mut host, 2.0);
        let view = host.performance().view();
        assert!(peak(&sound) > 0.01 && view.scene.index_of("ball").is_some());
        assert_ne!(position(&host, "spoon"), scene.objects[2].position);
        drop(host);
        for guest in guests {
            assert!(guest.join().unwrap() == (sound.clone(), view.poses.clone()));
        }
    });
}

#[test]
fn a_latecomer_stays_in_step_in_either_form() {
    for form in [Form::Duet, Form::Ensemble] {
        let network = network(form, 0);
        let (mut host, address) = host(&built_in("rattle"), &network);
        run(&mut host, 0.6);
        let guest = thread::spawn(move || {
            let mut guest = join(address, &network).unwrap();
            guest.command(Command::Gesture(0, grab("bead"))).unwrap();
            let sound = run(&mut guest, 1.0);
            (
                peak(&sound),
                guest.take_notices(),
                guest.performance().view().grips,
            )
        });
        play_until(&mut host, "left");
        let (peak, notices, grips) = guest.join().unwrap();
        assert!(peak > 0.0 && notices.is_empty(), "{notices:?}");
        assert!(grips.iter().any(|grip| grip.hand == Some(0)));
        let bead = host.performance().scene().index_of("bead");
        assert!(
            host.performance()
                .view()
                .grips
                .iter()
                .all(|grip| Some(grip.object) != bead),
            "who leaves lets go"
        );
    }
}

#[test]
fn strangers_are_turned_away_and_the_sound_goes_on() {
    let network = network(Form::Duet, 0);
    let (mut host, address) = host(&restless(), &network);
    let _silent = TcpStream::connect(address).unwrap();
    TcpStream::connect(address)
        .unwrap()
        .write_all(b"GET / HTTP/1.1\r\nHost: stage\r\n\r\n")
        .unwrap();
    play_until(&mut host, "not a Cymatic performer");
    let refusal = join(address, &Network::new("guess")).err().unwrap();
    assert!(
        refusal.to_string().contains("the join key is wrong"),
        "{refusal}"
    );

    let mut random = fastrand::Rng::with_seed(8);
    for length in [0, 1, 49, 5000] {
        let (mut socket, _) =
            tungstenite::client("ws://stage/", TcpStream::connect(address).unwrap()).unwrap();
        socket
            .send(tungstenite::Message::binary(Vec::from_iter(
                (0..length).map(|_| random.u8(..)),
            )))
            .unwrap();
        assert!(peak(&run(&mut host, 0.1)) > 0.0);
    }
    assert_eq!(host.performance().view().others, Some(0));

    let guest = thread::spawn(move || {
        (join(address, &network).map(|_guest| join(address, &network).err())).unwrap()
    });
    play_until(&mut host, "left");
    assert!(
        guest
            .join()
            .unwrap()
            .is_none_or(|refusal| refusal.to_string().contains("the stage is full"))
    );
}

/// Relays one guest's messages to the host and back, and lets `spoil` change the guest's.
fn relay(host: SocketAddr, spoil: impl Fn(usize, &mut Vec<u8>) + Send + 'static) -> SocketAddr {
    use tungstenite::{Message, WebSocket, protocol::Role};
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        let mut guest = tungstenite::accept(listener.accept().unwrap().0).unwrap();
        let (mut from_host, _) =
            tungstenite::client("ws://stage/", TcpStream::connect(host).unwrap()).unwrap();
        let twin = |socket: &WebSocket<TcpStream>, role| {
            WebSocket::from_raw_socket(socket.get_ref().try_clone().unwrap(), role, None)
        };
        let (mut to_guest, mut to_host) =
            (twin(&guest, Role::Server), twin(&from_host, Role::Client));
        thread::spawn(move || {
            while from_host
                .read()
                .is_ok_and(|message| to_guest.send(message).is_ok())
            {}
            let _ = to_guest.get_ref().shutdown(std::net::Shutdown::Both);
        });
        for (count, message) in std::iter::from_fn(|| guest.read().ok()).enumerate() {
            let mut bytes = message.into_data().to_vec();
            spoil(count, &mut bytes);
            let _ = to_host.send(Message::binary(bytes));
        }
        let _ = to_host.get_ref().shutdown(std::net::Shutdown::Both);
    });
    address
}

#[test]
fn a_malformed_message_drops_its_sender_and_both_play_on() {
    for form in [Form::Duet, Form::Ensemble] {
        let network = network(form, 0);
        let (mut host, address) = host(&restless(), &network);
        let address = relay(address, |count, bytes| {
            bytes
                .iter_mut()
                .filter(|_| count == 40)
                .for_each(|byte| *byte = 0xff)
        });
        let guest = thread::spawn(move || {
            play_until(&mut join(address, &network).unwrap(), "Playing on alone")
        });
        play_until(&mut host, "left: a malformed message");
        assert!(peak(&run(&mut host, 0.1)) > 0.0);
        guest.join().unwrap();
    }
}

#[test]
fn a_frozen_partner_is_dropped_and_finds_the_way_back() {
    let mut network = network(Form::Duet, 0);
    network.patience = Duration::from_millis(500);
    let (mut host, address) = host(&restless(), &network);
    let (thaw, frozen) = std::sync::mpsc::channel();
    let guest = thread::spawn(move || {
        let mut guest = join(address, &network).unwrap();
        frozen.recv().unwrap();
        play_until(&mut guest, "Back with the host");
    });
    play_until(&mut host, "stopped answering");
    thaw.send(()).unwrap();
    play_until(&mut host, "joined");
    wait_until("the guest", || {
        peak(&run(&mut host, 0.1)) > 0.0 && guest.is_finished()
    });
    guest.join().unwrap();
}

#[test]
fn on_a_network_no_file_outside_the_scenes_folder_is_read() {
    let scene = restless();
    let (mut host, _) = host(&scene, &network(Form::Ensemble, 0));
    let mut ball = scene.objects[1].clone();
    ball.sound.instrument = Some("../other.toml".into());
    let refusal = host
        .command(Command::Edit(Edit::Change("ball".into(), ball)))
        .unwrap_err();
    assert!(refusal.to_string().contains("within the scene's folder"));
}
