//! glTF in and out.

use std::fs;

use cymatic_foley::{Document, SCENES, Scene, Shape};
use serde_json::{Value, json};

use crate::files::{joined, mutate, read, sample};
use crate::support::*;

fn export(scene: &Scene, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    Document::default()
        .save(scene, &folder.path().join(name))
        .unwrap();
    fs::read(folder.path().join(name)).unwrap()
}

fn exported_sample() -> Value {
    let mut scene = sample();
    scene.objects.truncate(2);
    (scene.objects[1].shape, scene.takes) = (
        Shape::Box {
            size: [0.1, 0.2, 0.3],
        },
        Vec::new(),
    );
    serde_json::from_slice(&export(&scene, "scene.gltf")).unwrap()
}

#[test]
fn a_scene_survives_the_trip_with_its_sound_and_its_takes() {
    for scene in SCENES
        .iter()
        .map(|name| built_in(name))
        .chain([sample(), joined()])
    {
        for name in ["scene.gltf", "scene.glb"] {
            let bytes = export(&scene, name);
            assert_eq!(
                gltf::Gltf::from_slice(&bytes).unwrap().nodes().count(),
                scene.objects.len()
            );
            assert_eq!(read(name, bytes).unwrap(), scene);
        }
    }
}

#[test]
fn what_another_program_changes_wins_over_the_extras() {
    let mut root = exported_sample();
    root["nodes"][1]["scale"] = json!([2.0, 1.0, 1.0]);
    root["nodes"][1]["rotation"] = json!([0.0, 0.0, 0.0, 1.0]);
    root["nodes"][1]["extensions"]["KHR_physics_rigid_bodies"]["motion"] = json!({ "mass": 3.0 });
    root["nodes"]
        .as_array_mut()
        .unwrap()
        .push(json!({ "children": [1], "translation": [1.0, 0.0, 0.0] }));
    root["scenes"][0]["nodes"] = json!([0, 2]);
    let cup = &read("scene.gltf", root.to_string()).unwrap().objects[1];
    assert_eq!(
        (&cup.shape, cup.position),
        (
            &Shape::Box {
                size: [0.2, 0.2, 0.3]
            },
            [1.0, 0.1, 0.0]
        )
    );
    assert_eq!(
        (
            cup.rotation,
            cup.mass,
            cup.velocity,
            cup.sound.material.as_str()
        ),
        ([0.0; 3], 3.0, [0.0; 3], "ceramic")
    );
}

#[test]
fn plain_meshes_become_loose_objects_over_a_floor() {
    let mut root = exported_sample();
    (root["nodes"], root["scenes"]) = (
        json!([{ "mesh": 1, "name": "brick" }]),
        json!([{ "nodes": [0] }]),
    );
    let scene = read("scene.gltf", root.to_string()).unwrap();
    let mut render = perform(&scene).render();
    run(&mut render, 0.3);
    assert!(
        !scene.objects[0].fixed
            && scene.objects[1].fixed
            && position(&render, "brick")[1].abs() < 0.002
    );
}

#[test]
fn a_collider_of_zero_scale_is_disabled_and_whatever_is_dropped_is_named() {
    let mut root = exported_sample();
    let floor = &mut root["nodes"][0]["extensions"]["KHR_physics_rigid_bodies"];
    floor["joint"] = json!({ "connectedNode": 1, "joint": 0 });
    floor["motion"] = json!({ "isKinematic": true, "centerOfMass": [0, 1, 0], "gravityFactor": 2 });
    root["nodes"][1]["scale"] = json!([0.0, 0.0, 0.0]);
    root["nodes"]
        .as_array_mut()
        .unwrap()
        .push(json!({ "mesh": 1, "name": "curtain" }));
    (root["scenes"][0]["nodes"], root["animations"]) =
        (json!([0, 1, 2]), json!([{ "name": "sway" }]));
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.gltf"), root.to_string()).unwrap();
    let document = Document::open(&folder.path().join("a.gltf")).unwrap();
    assert!(document.scene().objects.len() == 1 && document.scene().mics.is_empty());
    for words in [
        "zero scale are disabled: `cup`",
        "names `cup` is left out",
        "Joints are left out: `floor`",
        "Kinematic bodies are fixed: `floor`",
        "Centres of mass",
        "Gravity factors",
        "no collider are left out: `curtain`",
        "Animations are left out: `sway`",
    ] {
        assert!(
            document.warnings().iter().any(|it| it.contains(words)),
            "{words}: {:?}",
            document.warnings()
        );
    }

    Document::default()
        .save(&joined(), &folder.path().join("b.glb"))
        .unwrap();
    assert_eq!(
        Document::open(&folder.path().join("b.glb"))
            .unwrap()
            .warnings(),
        [""; 0]
    );
}

#[test]
fn a_wide_model_gets_the_largest_floor() {
    let mut root = exported_sample();
    root["nodes"] = json!([{ "mesh": 1, "translation": [900.0, 0.0, 0.0] }]);
    root["scenes"] = json!([{ "nodes": [0] }]);
    let scene = read("scene.gltf", root.to_string()).unwrap();
    assert_eq!(scene.objects[1].shape.size(), 1000.0);
}

#[test]
#[ignore = "needs the corpus"]
fn the_extensions_sample_in_the_corpus_bounces_one_ball_and_not_the_other() {
    let path = cymatic_test_support::corpus("gltf/RigidBodies_Materials_00.gltf");
    let scene = built_in(path.to_str().unwrap());
    assert_eq!(
        scene
            .objects
            .iter()
            .map(|object| object.fixed)
            .collect::<Vec<_>>(),
        [false, false, true]
    );
    let mut render = perform(&scene).render();
    assert!(peak(&run(&mut render, 1.8)) > 0.001);
    // With the larger of the two bounces, 0.5 and 1, the first is nearly down again and the second at the top.
    assert!(position(&render, "object")[1] < 1.1 && position(&render, "object-2")[1] > 4.9);
}

#[test]
fn a_broken_file_names_the_cause() {
    for (pointer, value, cause) in [
        ("/buffers/0/uri", json!("my%20scene.bin"), "my scene.bin"),
        ("/buffers/0/uri", json!("lost.bin"), "buffer 0 is missing"),
        ("/buffers/0/byteLength", json!(9999), "cut short"),
        ("/accessors/0/count", json!(9999), "outside its buffer"),
        (
            "/nodes/1/extensions/KHR_physics_rigid_bodies/collider/geometry/shape",
            json!(5),
            "node `cup`: there is no shape 5",
        ),
        ("/scenes/0/nodes/1", json!(0), "two parents"),
        ("/asset/extras/cymatic/format", json!(2), "newer"),
        (
            "/asset/generator",
            json!(",".repeat(2_000_001)),
            "the limit is",
        ),
        ("/asset/version", json!("1.0"), "not glTF 2"),
    ] {
        let mut root = exported_sample();
        *root.pointer_mut(pointer).unwrap() = value;
        let message = read("scene.gltf", root.to_string())
            .unwrap_err()
            .to_string();
        assert!(
            message.contains("scene.gltf") && message.contains(cause),
            "{message}"
        );
    }
    let whole = export(&sample(), "scene.glb");
    for length in [4, 12, 30, whole.len() - 1] {
        assert!(
            read("scene.glb", &whole[..length])
                .unwrap_err()
                .to_string()
                .contains("cut short")
        );
    }
}

#[test]
fn spoiled_files_never_panic() {
    mutate("scene.gltf", include_bytes!("format-1.gltf"), 100);
    let small = read("scene.gltf", exported_sample().to_string()).unwrap();
    mutate("scene.glb", &export(&small, "scene.glb"), 200);
}
