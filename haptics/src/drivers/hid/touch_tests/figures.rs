//! The plot and the table of `docs/tools.md`.

use std::fmt::Write;

use super::bench::TRAVEL;
use super::*;

/// The N/m of a skin that a bare stick was leant into for three seconds, and rests in.
fn stiffest_wall(stick: Stick) -> f64 {
    let wall = |gain: f64| {
        let instrument = felt_at(small(ToolKind::Mallet, 1, 1600.0), gain);
        let mut bench = ready(Rig::default(), &instrument, stick, 0.69);
        // A grip of 30 N/m, behind 500 N/m of string, over a travel of 0.2 m.
        let asked =
            10_f64.powf(gain / 20.0) * 0.2 / (1.0 / 30.0 + 1.0 / 500.0) * CAP * stick.strength;
        let lean = (0.15 * asked).min(0.5 * CAP * stick.strength);
        let moments = bench.run(3.0, |time| Player::Leans(lean * time.min(1.0)));
        let depth = moments[moments.len() - 1].position - 0.7;
        let holds = swing(&moments[2 * STEPS..]) < 0.002 && depth < 1.25 * lean / asked;
        holds.then_some(asked / TRAVEL)
    };
    (-20..=12)
        .rev()
        .find_map(|gain| wall(gain.into()))
        .unwrap_or(0.0)
}

#[test]
#[ignore = "prints figures for the manual"]
fn the_stiffest_walls() {
    for mass in [0.05, 0.15, 0.5] {
        let walls = [0.002, 0.008, 0.02].map(|delay| {
            stiffest_wall(Stick {
                mass,
                delay,
                ..USUAL
            })
        });
        println!("{mass} kg: {walls:.0?} N/m");
    }
}

#[test]
#[ignore = "draws a picture for the manual"]
fn plot_force_against_position() {
    let mut svg = String::from(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 720 560\" font-family=\"sans-serif\" \
         font-size=\"13\">\n<rect width=\"720\" height=\"560\" fill=\"white\"/>\n",
    );
    let text = |x: f64, y: f64, words: &str| format!("<text x=\"{x}\" y=\"{y}\">{words}</text>\n");
    for (row, name) in (0..).zip(["strum", "bowed-string", "hand-drum"]) {
        let zero = 115.0 + 170.0 * f64::from(row);
        let place = |position: f64, newtons: f64| (60.0 + 640.0 * position, zero + 26.0 * newtons);
        svg += &text(64.0, zero - 76.0, name);
        for newtons in [-2.0, -1.0, 0.0, 1.0] {
            let (x, y) = place(0.0, newtons);
            writeln!(svg, "<path d=\"M{x} {y}h640\" stroke=\"#ddd\"/>").unwrap();
            svg += &text(20.0, y + 4.0, &format!("{} N", 0.0 - newtons));
        }
        let mut bench = ready(Rig::default(), &built_in(name), USUAL, 0.02);
        for (way, colour) in [([0.02, 0.98], "#1565c0"), ([0.98, 0.02], "#e65100")] {
            write!(svg, "<polyline fill=\"none\" stroke=\"{colour}\" points=\"").unwrap();
            for moment in bench.sweep(way, 5.0).iter().step_by(16) {
                let (x, y) = place(moment.position, moment.push * USUAL.strength);
                write!(svg, "{x:.0},{y:.0} ").unwrap();
            }
            svg += "\"/>\n";
        }
    }
    for position in [0.0, 0.25, 0.5, 0.75, 1.0] {
        svg += &text(54.0 + 640.0 * position, 530.0, &position.to_string());
    }
    svg += &text(
        170.0,
        552.0,
        "Force to the left against position: going right (blue), and back (orange)",
    );
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../docs/images/force-against-position.svg"
    );
    std::fs::write(path, svg + "</svg>\n").unwrap();
}
