//! Which control holds a tool, and where it sets it down.

use super::*;
use crate::Travel::{Button, Centred, OneSided};
use crate::lock;

fn with_a_pick(mappings: Vec<Mapping>) -> Instrument {
    let mut instrument = instrument(Vec::new());
    let points = vec![Point::at("string", &[0.2])];
    instrument.tools.push(cymatic_lattice::HeldTool::new(
        "pick",
        cymatic_lattice::ToolKind::Pick,
        points,
    ));
    instrument.mappings = mappings;
    instrument
}

/// What it takes to set the pick down at one position, and to move it to another.
fn carried(placed: Option<f64>, value: f64) -> Vec<Event> {
    let parameter = Id::of("pick.position");
    let place = placed.map(|value| Event::Place { parameter, value });
    place
        .into_iter()
        .chain([Event::Set { parameter, value }])
        .collect()
}

#[test]
fn a_tool_is_set_down_where_a_control_takes_it_up_and_the_last_control_to_move_has_it() {
    let mut fixture = Fixture::new(Kind::Stick, &with_a_pick(Vec::new()));
    assert_eq!(fixture.read("x", Centred, 0.5), []);
    assert_eq!(
        fixture.read("x", Centred, 0.625),
        carried(Some(0.625), 0.625)
    );
    assert_eq!(fixture.read("x", Centred, 0.75), carried(None, 0.75));
    // A score may have moved it meanwhile.
    fixture.wait(300);
    assert_eq!(
        fixture.read("x", Centred, 0.875),
        carried(Some(0.75), 0.875)
    );
    fixture.read("y", Centred, 0.5);
    assert_near(last(&fixture.read("y", Centred, 0.75), "pick.depth"), 0.75);

    let stick = fixture.presence.clone();
    fixture.presence = fixture.router.plug(hardware(Kind::Pedals, "2"), true, None);
    fixture.read("left", OneSided, 0.0);
    assert!(lock(&stick.hand).grasp.is_some());
    assert_eq!(
        fixture.read("left", OneSided, 0.25),
        carried(Some(0.25), 0.25)
    );
    assert_eq!(lock(&stick.hand).grasp, None);
    fixture.presence = stick;
    assert_eq!(
        fixture.read("x", Centred, 0.88),
        [],
        "a tremble does not take it back"
    );
    assert_eq!(fixture.read("x", Centred, 0.5), carried(Some(0.5), 0.5));
}

#[test]
fn a_hold_button_lifts_a_tool_and_a_button_that_moves_one_strums() {
    let lifted = mapping("stick.x", "pick.position", [0.0, 1.0], |m| {
        m.hold = Some("stick.button2".into())
    });
    let mut fixture = Fixture::new(Kind::Stick, &with_a_pick(vec![lifted]));
    assert_eq!(fixture.read("x", Centred, 0.75), carried(Some(0.75), 0.75));
    fixture.read("button2", Button, 1.0);
    assert_eq!(fixture.read("x", Centred, 0.25), []);
    assert_eq!(lock(&fixture.presence.hand).grasp, None);
    assert_eq!(
        fixture.read("button2", Button, 0.0),
        carried(Some(0.25), 0.25)
    );

    let by_key = Mapping::new("keys.space", "pick.position");
    let mut fixture = Fixture::new(Kind::Keys, &with_a_pick(vec![by_key]));
    assert_eq!(fixture.read("space", Button, 1.0), carried(None, 1.0));
}
