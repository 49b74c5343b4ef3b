//! Each tool, used as a hand would use it.

use cymatic_lattice::{Point, Tension};
use egui::{Event, Key, Modifiers, PointerButton, vec2};

use crate::rig::{PAIR, Rig};

#[test]
fn bodies_are_added_moved_resized_duplicated_and_deleted() {
    let mut rig = Rig::new("format = 1");
    rig.click("Add a body");
    rig.click("Sheet");
    rig.click("3D view");
    assert_eq!(rig.instrument().bodies[0].size, [28, 20]);

    rig.click("Move");
    let to = rig.at(0, &[14, 7]);
    let [x, y, z] = rig.instrument().bodies[0].position.unwrap();
    rig.stroke(0, &[10, 10], &[14, 7]);
    assert_eq!(
        rig.instrument().bodies[0].position,
        Some([x + 4.0, y, z - 3.0])
    );
    assert!(rig.at(0, &[10, 10]).distance(to) < 1.0);

    let corner = rig.at(0, &[27, 19]);
    let handle = corner + (corner - rig.at(0, &[26, 18])) * 1.5;
    let first = rig.at(0, &[0, 0]);
    rig.drag(handle, rig.at(0, &[20, 12]).lerp(rig.at(0, &[21, 13]), 0.5));
    assert_eq!(rig.instrument().bodies[0].size, [20, 12]);
    assert!(rig.at(0, &[0, 0]).distance(first) < 0.1);

    rig.ctrl(Key::D);
    assert_eq!(rig.instrument().bodies[1].name, "sheet2");
    assert_eq!(rig.instrument().bodies[1].size, [20, 12]);
    rig.key(Key::Delete);
    assert_eq!(rig.instrument().bodies.len(), 1);

    let last = rig.instrument().clone();
    (0..5).for_each(|_| rig.ctrl(Key::Z));
    assert!(rig.instrument().bodies.is_empty());
    (0..5).for_each(|_| rig.ctrl(Key::Y));
    assert_eq!(*rig.instrument(), last);
}

#[test]
fn scissors_cut_and_restore_mends_and_a_stroke_is_one_step() {
    let mut rig = Rig::new(PAIR);
    rig.key(Key::Num5);
    rig.enter("Brush size", "1");
    rig.stroke(0, &[3, 6], &[9, 6]);
    assert_eq!(rig.count(0, |cell| cell.cut), 7);
    assert_eq!(rig.instrument().bodies[0].regions.len(), 1);
    rig.click("Restore");
    rig.stroke(0, &[3, 6], &[5, 6]);
    assert_eq!(rig.count(0, |cell| cell.cut), 4);
    rig.click("Undo");
    rig.click("Undo");
    assert_eq!(rig.count(0, |cell| cell.cut), 0);
    rig.click("Redo");
    assert_eq!(rig.count(0, |cell| cell.cut), 7);
}

#[test]
fn keep_pitch_decides_whether_a_cut_retunes() {
    let mut rig = Rig::new(PAIR);
    let pitch = |rig: &mut Rig| {
        rig.wait_until_built();
        rig.ui.state().live().report().bodies[0].pitch.unwrap()
    };
    rig.click("Scissors");
    rig.stroke(0, &[1, 2], &[1, 9]);
    assert!((pitch(&mut rig) - 200.0).abs() < 0.05);
    rig.click("Keep pitch");
    assert!(matches!(
        rig.instrument().bodies[0].tension,
        Tension::Spring(_)
    ));
    assert!((pitch(&mut rig) - 200.0).abs() < 0.05);
    // Cutting the sheet loose from another edge slackens it.
    rig.stroke(0, &[4, 10], &[13, 10]);
    assert!(pitch(&mut rig) < 180.0);
}

#[test]
fn cells_are_locked_freed_and_painted() {
    let mut rig = Rig::new(PAIR);
    rig.click("Lock");
    rig.touch(0, &[5, 5]);
    assert!(rig.cell(0, &[5, 5]).locked && rig.cell(0, &[6, 6]).locked);
    assert!(!rig.cell(0, &[7, 5]).locked);
    rig.click("Let go");
    rig.touch(0, &[5, 11]);
    assert!(!rig.cell(0, &[5, 11]).locked);

    rig.click("Paint");
    rig.enter("Times", "2,5");
    rig.touch(0, &[9, 8]);
    rig.click("Tension");
    rig.touch(0, &[9, 8]);
    rig.click("Damping");
    rig.touch(0, &[9, 8]);
    let cell = rig.cell(0, &[9, 8]);
    assert_eq!(
        [cell.mass_scale, cell.tension_scale, cell.damping_scale],
        [2.5; 3]
    );
    assert_eq!(rig.count(0, |cell| cell.mass_scale != 1.0), 9);
}

#[test]
fn cells_are_selected_by_click_box_and_brush() {
    let mut rig = Rig::new(PAIR);
    rig.click("Select");
    rig.touch(0, &[4, 4]);
    assert!(rig.shows("1 cell"));
    let (pos, button, modifiers) = (rig.at(0, &[6, 4]), PointerButton::Primary, Modifiers::SHIFT);
    rig.send([true, false].map(|pressed| Event::PointerButton {
        pos,
        button,
        pressed,
        modifiers,
    }));
    rig.ui.step();
    rig.click("Hold still");
    assert!(rig.cell(0, &[4, 4]).locked && rig.cell(0, &[6, 4]).locked);

    let margin = vec2(6.0, 6.0);
    let around = egui::Rect::from_two_pos(rig.at(1, &[3]), rig.at(1, &[5])).expand2(margin);
    rig.drag(around.min, around.max);
    rig.enter("Mass scale", "4");
    assert_eq!(rig.count(1, |cell| cell.mass_scale == 4.0), 3);

    rig.click("Brush");
    rig.stroke(0, &[4, 8], &[6, 8]);
    rig.key(Key::Delete);
    assert_eq!(rig.count(0, |cell| cell.cut), 15);
}

#[test]
fn joins_are_made_by_a_drag_or_by_two_clicks() {
    let mut rig = Rig::new(PAIR);
    rig.click("Join");
    rig.drag(rig.at(1, &[4]), rig.at(0, &[5, 7]));
    let join = &rig.instrument().joins[0];
    assert_eq!(
        [&join.from, &join.to],
        [&Point::cell("wire", &[4]), &Point::cell("sheet", &[5, 7])]
    );
    rig.click("Rattle");
    rig.touch(1, &[12]);
    rig.touch(0, &[9, 7]);
    assert_eq!(
        rig.instrument().contacts[0].to,
        Some(Point::cell("sheet", &[9, 7]))
    );
    rig.click("Move");
    rig.stroke(0, &[5, 7], &[3, 3]);
    assert_eq!(rig.instrument().joins[0].to, Point::cell("sheet", &[3, 3]));
}

#[test]
fn exciters_and_mics_are_placed_and_dragged() {
    let mut rig = Rig::new(PAIR);
    rig.click("Place an exciter");
    rig.click("hammer");
    rig.touch(0, &[3, 11]);
    assert_eq!(
        rig.instrument().exciters[0].point,
        Point::at("sheet", &[0.2, 0.90909])
    );
    rig.drag(rig.at(0, &[3, 10]), rig.at(1, &[17]));
    assert_eq!(
        rig.instrument().exciters[0].point,
        Point::at("wire", &[0.94118])
    );
    assert_eq!(rig.instrument().exciters[0].kind.word(), "hammer");

    rig.click("Place a mic");
    rig.stroke(0, &[12, 3], &[7, 8]);
    assert_eq!(
        rig.instrument().mics[0].point,
        Point::cell("sheet", &[7, 8])
    );
    rig.touch(1, &[0]);
    assert_eq!(
        rig.instrument().mics[1].point,
        Point::at("wire", &[0.05882])
    );
}

#[test]
fn a_slice_reaches_the_inside_of_a_block() {
    let mut rig = Rig::new("[[body]]\nname = 'block'\nsize = [7, 7, 7]\npitch = 200");
    rig.click("block");
    rig.click("Scissors");
    rig.enter("Brush size", "3");
    rig.stroke(0, &[2, 3, 6], &[4, 3, 6]);
    assert!(rig.cell(0, &[3, 3, 6]).cut && !rig.cell(0, &[3, 3, 3]).cut);
    (0..3).for_each(|_| rig.key(Key::PageDown));
    rig.touch(0, &[3, 3, 3]);
    assert!(rig.cell(0, &[3, 3, 3]).cut);
}

#[test]
fn every_cell_of_a_body_with_five_axes_can_be_reached() {
    let mut rig =
        Rig::new("[[body]]\nname = 'b'\nsize = [3, 3, 2, 2, 2]\nedges = 'free'\ntension = 900");
    rig.click("Select");
    let button = PointerButton::Primary;
    for index in 0..72 {
        let cell = [
            index % 3,
            index / 3 % 3,
            index / 9 % 2,
            index / 18 % 2,
            index / 36,
        ];
        let (pos, modifiers) = (rig.at(0, &cell), Modifiers::SHIFT);
        let click = [true, false].map(|pressed| Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        });
        rig.ui.input_mut().events.extend(click);
    }
    rig.ui.run_steps(2);
    assert!(rig.shows("72 cells"));
}

#[test]
fn the_camera_orbits_pans_zooms_and_frames_all() {
    let mut rig = Rig::new(PAIR);
    let ends = |rig: &Rig| (rig.at(1, &[0]), rig.at(1, &[17]));
    let (start, middle) = (ends(&rig), rig.at(0, &[8, 6]));
    rig.drag_with(PointerButton::Middle, middle, middle + vec2(100.0, 0.0));
    assert!((rig.at(0, &[8, 6]).x - middle.x - 100.0).abs() < 15.0);
    rig.send([Event::Zoom(2.0)]);
    assert!(ends(&rig).0.distance(ends(&rig).1) > 1.8 * start.0.distance(start.1));
    rig.key(Key::Home);
    assert_eq!(ends(&rig), start);
    rig.drag_with(PointerButton::Secondary, middle, middle + vec2(500.0, 0.0));
    assert!(
        ends(&rig).0.x > ends(&rig).1.x,
        "half a turn swaps left and right"
    );
}
