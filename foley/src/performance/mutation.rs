//! Network messages against a frozen digest, and spoiled in many seeded ways.

use std::path::Path;

use super::history::Step;
use super::{Action, Order, Performance};
use crate::net::message::{Message, PROTOCOL, Part, Welcome};
use crate::sound::Folder;
use crate::{Document, Edit, Form, Object, Scene};

/// The frozen scenes, without the shapes and the files that are slow to build.
fn scene() -> Scene {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/foley/format-1.toml");
    let mut scene = Document::open(&path).unwrap().scene().clone();
    scene.objects.truncate(5);
    let joined = Document::open(&path.with_file_name("format-1-joined.toml")).unwrap();
    scene.materials.push(joined.scene().materials[0].clone());
    scene.objects.extend(joined.scene().objects.clone());
    scene.takes[0].events[4].gesture = crate::Gesture::toss("bead", [0.0; 3]);
    scene
}

/// Every kind of action and edit.
fn part(scene: &Scene) -> Message {
    let (cup, take) = (&scene.objects[1], &scene.takes[0]);
    let gestures = take.events.iter().map(|event| Action::Gesture {
        hand: event.hand,
        gesture: event.gesture.clone(),
    });
    let edits = vec![
        Edit::Add(
            1,
            Object {
                name: "mug".into(),
                ..cup.clone()
            },
        ),
        Edit::Change(
            "cup".into(),
            Object {
                mass: 2.0,
                ..cup.clone()
            },
        ),
        Edit::Remove("pill".into()),
        Edit::Physics([0.0, -3.0, 0.0], 1.0),
        Edit::Pickups(scene.listeners.clone(), scene.mics.clone()),
        Edit::ChangeTake(take.name.clone(), take.clone()),
        Edit::RemoveTake(take.name.clone()),
        Edit::AddTake(0, take.clone()),
        Edit::Materials(scene.materials.clone()),
    ];
    let edit = Action::Edit {
        edits,
        step: Step::New,
    };
    let actions = [Action::Restart].into_iter().chain(gestures);
    let actions = actions.chain([edit, Action::Rebuild, Action::Leave]);
    Message::Part(Part {
        orders: actions.map(|action| Order { player: 1, action }).collect(),
        checksum: Some(7),
    })
}

fn welcome(scene: &Scene) -> Message {
    let mut host = Performance::new(scene.clone(), Path::new("")).unwrap();
    let gesture = scene.takes[0].events[0].gesture.clone();
    host.outbox.push(Action::Gesture { hand: 0, gesture });
    host.step(false);
    Message::Welcome(Box::new(Welcome {
        player: 1,
        form: Form::Duet,
        delay: 4,
        tick: 1,
        scene: scene.clone(),
        snapshot: host.world.snapshot(),
    }))
}

/// Does what a guest would with a message, and plays on. Says whether it was understood.
fn follow(bytes: &[u8], scene: &Scene) -> bool {
    let mut guest = match postcard::from_bytes(bytes) {
        Ok(Message::Welcome(welcome)) => match welcome.world() {
            Ok(world) => Performance::of(world, Folder::new(Path::new(""))).0,
            Err(_) => return false,
        },
        Ok(Message::Part(part)) => {
            let mut guest = Performance::new(scene.clone(), Path::new("")).unwrap();
            part.orders.into_iter().for_each(|order| guest.obey(order));
            guest
        }
        _ => return false,
    };
    for _ in 0..3 {
        guest.step(true);
    }
    guest.view().poses.len() == guest.scene().objects.len()
}

#[test]
fn messages_change_only_with_the_protocol() {
    let scene = scene();
    let bytes = postcard::to_stdvec(&(part(&scene), scene)).unwrap();
    let digest = hmac_sha256::Hash::hash(&bytes);
    assert_eq!((PROTOCOL, &digest[..4]), (2, &[57, 227, 218, 145][..]));
}

#[test]
fn compounds_within_compounds_are_refused_before_they_fill_the_stack() {
    let compound = postcard::to_stdvec(&crate::Shape::Compound(Vec::new())).unwrap()[0];
    assert!(postcard::from_bytes::<crate::Shape>(&[compound, 1].repeat(1 << 20)).is_err());
}

/// `CYMATIC_FUZZ` multiplies the rounds.
#[test]
fn spoiled_messages_never_panic() {
    let rounds = 150 * std::env::var("CYMATIC_FUZZ").map_or(1, |times| times.parse().unwrap());
    let (scene, mut random) = (scene(), fastrand::Rng::with_seed(8));
    for message in [welcome(&scene), part(&scene)] {
        let whole = postcard::to_stdvec(&message).unwrap();
        assert!(follow(&whole, &scene));
        let understood = (0..rounds).filter(|_| {
            let mut bytes = whole.clone();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..bytes.len() - 4);
                let odd = [f32::NAN, f32::INFINITY, f32::MAX, 9e5, -1.0, 1e-30];
                match random.u8(..5) {
                    0 => drop(bytes.remove(at)),
                    1 => bytes[at..][..4].copy_from_slice(&odd[at % odd.len()].to_le_bytes()),
                    _ => bytes[at] = random.u8(..),
                }
            }
            follow(&bytes, &scene)
        });
        assert!((1..rounds).contains(&understood.count()));
    }
}
