//! Scene files.

use std::fs;

use cymatic_foley::{
    Blend, Document, Error, Gesture, JointKind, Performance, SCENES, Scene, Setting, Shape,
};

use crate::support::*;

const SAMPLE: &str = include_str!("format-1.toml");
const JOINED: &str = include_str!("format-1-joined.toml");

pub(crate) fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Scene, Error> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    Document::open(&folder.path().join(name)).map(|document| document.scene().clone())
}

pub(crate) fn sample() -> Scene {
    read("scene.toml", SAMPLE).unwrap()
}

pub(crate) fn joined() -> Scene {
    read("scene.toml", JOINED).unwrap()
}

#[test]
fn the_frozen_sample_of_materials_and_joints_reads_as_it_always_has() {
    let scene = joined();
    let ([slate, taped], [bench, flap, pebble]) = (&scene.materials[..], &scene.objects[..]) else {
        panic!("{scene:?}")
    };
    assert_eq!(
        (
            slate.settings.len(),
            slate.get(Setting::Muffling),
            slate.bands[0][1]
        ),
        (36, 20.0, 90.0)
    );
    assert_eq!((taped.like.as_str(), taped.samples.len()), ("wood", 2));
    assert!(matches!(&bench.shape, Shape::Compound(parts) if parts[1].rotation[2] == 10.0));
    let hinge = flap.joint.as_ref().unwrap();
    assert_eq!(
        (hinge.kind, hinge.limits, hinge.creak),
        (JointKind::Hinge, Some([-20.0, 90.0]), 3.0)
    );
    assert!(flap.sound.by_shape && flap.sound.links[1].buzz == Some(0.02));
    assert_eq!(
        (
            pebble.smooth,
            pebble.friction,
            pebble.sound.shares.as_deref()
        ),
        (true, 0.7, Some("flap"))
    );
    assert!(peak(&sound_of(&scene, 0.2)) > 0.0);
    assert_eq!(
        read("scene.glb", include_bytes!("format-1-joined.glb")).unwrap(),
        scene
    );
}

#[test]
fn bad_materials_parts_and_ties_name_the_line_and_the_cause() {
    for (good, bad, cause) in [
        (
            "like = \"stone\"",
            "like = \"stoen\"",
            "did you mean `stone`",
        ),
        ("name = \"taped\"", "name = \"Slate\"", "another material"),
        ("hardness = 5e8", "hardness = 0", "`hardness` is 0"),
        ("[[4000, 90, 0.2]]", "[[4000, -90, 0.2]]", "decay rate"),
        (
            "texture = \"grains\"",
            "texture = \"layers\"",
            "needs a `recording`",
        ),
        (
            "shape = \"bowl\"",
            "shape = \"compound\"",
            "`shape` cannot be",
        ),
        ("radius = 0.05", "radius = 0", "`radius` is 0"),
        (
            "to = \"bench\", at",
            "to = \"bensh\", at",
            "did you mean `bench`",
        ),
        (
            "to = \"bench\", at",
            "to = \"flap\", at",
            "jointed to itself",
        ),
        (
            "axis = [0, 0, 1]",
            "axis = [0, 0, 0]",
            "must point somewhere",
        ),
        ("[-20, 90]", "[90, -20]", "comes first"),
        ("to = \"flap\"", "to = \"lid\"", "there is no object `lid`"),
        (
            "shares = \"flap\"",
            "shares = \"pebble\"",
            "no resonator of its own",
        ),
    ] {
        assert_refused(JOINED, good, bad, cause);
    }
}

/// With `good` changed to `bad`, a file must be refused at that line.
#[track_caller]
fn assert_refused(text: &str, good: &str, bad: &str, cause: &str) {
    let line = text[..text.find(good).unwrap()].matches('\n').count() + 1;
    let message = read("scene.toml", text.replace(good, bad))
        .unwrap_err()
        .to_string();
    assert!(
        message.contains(&format!("scene.toml:{line}:")) && message.contains(cause),
        "{message}"
    );
}

#[test]
fn the_frozen_sample_reads_as_it_always_has() {
    let scene = sample();
    let (cup, take) = (&scene.objects[1], &scene.takes[0]);
    assert_eq!(
        (
            scene.name.as_str(),
            scene.time_scale,
            scene.seed,
            scene.channels()
        ),
        ("Café", 0.5, 7, 4)
    );
    assert_eq!(
        cup.shape,
        Shape::Cylinder {
            radius: 0.04,
            height: 0.1
        }
    );
    assert_eq!(
        (
            cup.mass,
            cup.bounce_blend,
            cup.wobble,
            cup.sound.bends[1].damping
        ),
        (0.25, Blend::Maximum, 8.0, 1.0)
    );
    assert_eq!(
        (take.start, take.end, take.events[4].hand),
        (0.1, Some(2.0), 1)
    );
    assert_eq!(
        take.events[1].gesture,
        Gesture::Move {
            to: [0.0, 0.4, 0.0],
            over: 0.3
        }
    );
    assert!(peak(&sound_of(&scene, 0.2)) > 0.0);
}

#[test]
fn the_frozen_gltf_sample_holds_the_same_scene() {
    assert_eq!(
        read("scene.gltf", include_str!("format-1.gltf")).unwrap(),
        sample()
    );
}

#[test]
fn it_reads_the_same_as_people_save_it() {
    let utf16: Vec<u8> = "\u{feff}"
        .encode_utf16()
        .chain(SAMPLE.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin: Vec<u8> = SAMPLE.chars().map(|letter| letter as u8).collect();
    let shouted = SAMPLE
        .replace("[[object]]", "[[Object]]")
        .replace("\"ceramic\"", "\"Ceramic\"")
        .replace("shape = \"bowl\"", "SHAPE = \"BOWL\"");
    for bytes in [
        utf16,
        latin,
        shouted.into(),
        format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")).into(),
    ] {
        assert_eq!(read("scene.toml", bytes).unwrap(), sample());
    }
}

#[test]
fn saving_loses_nothing_and_keeps_comments() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    for scene in
        SCENES
            .iter()
            .map(|name| built_in(name))
            .chain([Scene::default(), sample(), joined()])
    {
        Document::default().save(&scene, &path).unwrap();
        assert_eq!(*Document::open(&path).unwrap().scene(), scene);
    }
    fs::write(&path, SAMPLE).unwrap();
    let (mut document, mut scene) = (Document::open(&path).unwrap(), sample());
    scene.objects[1].mass = 0.5;
    document.save(&scene, &path).unwrap();
    let saved = SAMPLE.replace("mass = 0.25", "mass = 0.5");
    assert_eq!(fs::read_to_string(&path).unwrap(), saved);

    scene.objects[1].mass = f32::NAN;
    assert!(document.save(&scene, &path).is_err());
    assert_eq!(fs::read_to_string(&path).unwrap(), saved);
}

#[test]
fn saving_keeps_a_legacy_code_page() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    let latin = |text: &str| Vec::from_iter(text.chars().map(|letter| letter as u8));
    fs::write(&path, latin(SAMPLE)).unwrap();
    let (mut document, mut scene) = (Document::open(&path).unwrap(), sample());
    for seed in [8, 9] {
        scene.seed = seed;
        document.save(&scene, &path).unwrap();
        let saved = SAMPLE.replace("seed = 7", &format!("seed = {seed}"));
        assert_eq!(fs::read(&path).unwrap(), latin(&saved));
    }
}

#[test]
fn instruments_that_are_too_large_together_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let table = format!("1 1 1\n{}", "440 3 1\n".repeat(10_001));
    fs::write(folder.path().join("gong.md"), table).unwrap();
    let gongs = |count| {
        let mut scene = on_table([]);
        for index in 0..count {
            let mut gong = ball("gong", index as f32);
            (gong.name, gong.sound.instrument) = (index.to_string(), Some("gong.md".into()));
            scene.objects.push(gong);
        }
        Performance::new(scene, folder.path()).map(drop)
    };
    gongs(3).unwrap();
    let message = gongs(100).unwrap_err().to_string();
    assert!(
        message.contains("1000100 modes and cells; the limit is 1000000"),
        "{message}"
    );
}

#[test]
fn a_scene_saved_in_another_folder_still_finds_its_instruments() {
    let [here, there] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    fs::write(here.path().join("bell.md"), "1 1 1\n523 3 1\n").unwrap();
    fs::write(
        here.path().join("scene.toml"),
        SAMPLE.replace("\"string\"", "\"bell.md\""),
    )
    .unwrap();
    let mut document = Document::open(&here.path().join("scene.toml")).unwrap();
    for path in [
        there.path().join("a.toml"),
        there.path().join("a.glb"),
        here.path().join("b.toml"),
    ] {
        document.save(&document.scene().clone(), &path).unwrap();
        let saved = Document::open(&path).unwrap();
        assert!(Performance::new(saved.scene().clone(), saved.folder()).is_ok());
        assert_eq!(saved.scene() == document.scene(), path.starts_with(&here));
    }
}

#[test]
fn a_bad_scene_names_the_line_and_the_cause() {
    for (good, bad, cause) in [
        ("mass = 0.25", "mass = 0,25", "decimal comma"),
        ("mass = 0.25", "mass = -1", "`mass` is -1; it must be from"),
        ("mass = 0.25", "mas = 0.25", "did you mean `mass`"),
        ("bounce = 0.6", "bounce = nan", "finite"),
        ("\"ceramic\"", "\"ceramik\"", "did you mean `ceramic`"),
        ("\"cylinder\"", "\"cone\"", "`shape` cannot be"),
        (
            "name = \"dish\"",
            "name = \"floor\" ",
            "another object has this name",
        ),
        ("[0, 2, 3]", "[0, 2, 4]", "uses vertex 4"),
        ("wall = 0.005", "wall = 0.5", "`wall` is 0.5"),
        (
            "object = \"cup\"",
            "object = \"mug\"",
            "there is no object `mug`",
        ),
        (
            "grab = \"cup\"",
            "grab = \"mug\"",
            "there is no object `mug`",
        ),
        ("object = \"cup\"", "object = \"Cup\"", "did you mean `cup`"),
        ("[0.0, -5.0, 0.5]", "[0, -5, 0,5]", "decimal comma"),
        ("over = 0.3", "over = 0,3", "decimal comma"),
        ("channels = [3, 4]", "channels = [0, 4]", "from 1 to 32"),
        ("end = 2.0", "end = 0.05", "later than `start`"),
        ("format = 1\n", "format = 2\n", "newer"),
    ] {
        assert_refused(SAMPLE, good, bad, cause);
    }
    let fault = |text: String| read("scene.toml", text).unwrap_err().to_string();
    assert!(fault(SAMPLE.replace("convex = false", "convex = true")).contains("flat"));
    assert!(fault(String::new()).contains("not a scene"));
    let crowd = (0..1001)
        .map(|index| format!("[[object]]\nname = \"{index}\"\nshape = \"sphere\"\nradius = 1\n"));
    assert!(fault(crowd.collect()).contains("the limit is 1000"));
    assert!(
        Document::open("ratle".as_ref())
            .unwrap_err()
            .to_string()
            .contains("did you mean `rattle`")
    );

    let lost = read("scene.toml", SAMPLE.replace("\"string\"", "\"gone.toml\"")).unwrap();
    let message = Performance::new(lost, "".as_ref())
        .err()
        .unwrap()
        .to_string();
    assert!(
        message.contains("object `dish`") && message.contains("gone.toml"),
        "{message}"
    );
}

/// Spoils a file in many seeded ways. Whatever still reads must play.
/// `CYMATIC_FUZZ` multiplies the rounds.
pub(crate) fn mutate(name: &str, text: &[u8], rounds: usize) {
    let rounds = rounds * std::env::var("CYMATIC_FUZZ").map_or(1, |times| times.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(8);
    let digits = Vec::from_iter((0..text.len()).filter(|&at| text[at].is_ascii_digit()));
    let mut played = 0;
    for _ in 0..rounds {
        let mut bytes = text.to_vec();
        let (at, digit) = (
            random.usize(..bytes.len()),
            *random.choice(&digits).unwrap(),
        );
        match random.u8(..5) {
            0 => bytes[at] = random.u8(..),
            1 => drop(bytes.drain(at..text.len().min(at + random.usize(..20)))),
            2 => bytes[digit] = random.digit(10) as u8,
            _ => drop(
                bytes.splice(
                    digit..=digit,
                    random
                        .choice(["0", "9", "-1", "1e30", "18446744073709551615"])
                        .unwrap()
                        .bytes(),
                ),
            ),
        }
        if let Ok(mut scene) = read(name, bytes) {
            scene
                .objects
                .iter_mut()
                .for_each(|object| object.sound.instrument = None);
            scene.materials.retain(|it| it.samples.is_empty());
            scene.takes.iter_mut().for_each(|take| take.start = 0.0);
            peak(&sound_of(&scene, 0.01));
            played += 1;
        }
    }
    assert!((1..rounds).contains(&played));
}

#[test]
fn spoiled_scenes_never_panic() {
    mutate("scene.toml", SAMPLE.as_bytes(), 150);
    mutate("scene.toml", JOINED.as_bytes(), 100);
}

#[test]
fn likely_mistakes_are_warned_of_at_their_lines() {
    const TEXT: &str = "[[material]]\nname = 'own'\ntexture = 'grains'\n# material\n\
        [[object]]\nname = 'post'\nshape = 'sphere'\nradius = 0.1\nfixed = true\n\
        [[object]]\nname = 'door'\nshape = 'sphere'\nradius = 0.1\n# object\n";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    fs::write(folder.path().join("here.wav"), "").unwrap();
    let warnings = |mark: &str, keys: &str| {
        fs::write(&path, TEXT.replace(mark, keys)).unwrap();
        Document::open(&path).unwrap().warnings().to_vec()
    };
    let hinge = |keys: &str| format!("joint = {{ kind = 'hinge', to = 'post', {keys} }}");
    let (material, object) = (("# material", 4), ("# object", 14));
    for ((mark, line), keys, cause) in [
        (
            material,
            "low_pitch = 5000\nhigh_pitch = 100".into(),
            "is above",
        ),
        (material, "high_pitch = 100".into(), "is above"),
        (material, "jitter = 0.5".into(), "`jitter` does nothing"),
        (material, "rise = 1".into(), "`rise` does nothing"),
        (
            material,
            "samples = ['here.wav', 'lost.wav']".into(),
            "`lost.wav`",
        ),
        (material, "recording = 'lost.wav'".into(), "`lost.wav`"),
        (object, hinge("limits = [10, 90]"), "leave out 0"),
        (object, hinge("limits = [-90, -10]"), "leave out 0"),
        (
            object,
            hinge("friction = 1") + "\nfixed = true",
            "both fixed",
        ),
    ] {
        let (said, place) = (warnings(mark, &keys), format!("scene.toml:{line}:"));
        assert!(
            matches!(&said[..], [it] if it.contains(&place) && it.contains(cause)),
            "{keys}: {said:?}"
        );
    }
    assert!(warnings("# object", &hinge("limits = [0, 90]")).is_empty());
    for name in SCENES {
        let said = Document::open(name.as_ref()).unwrap().warnings().to_vec();
        assert!(said.is_empty(), "{said:?}");
    }
}
