//! The commands of the manual's first page, on the files that it builds.

use crate::studio::Studio;

#[test]
fn each_render_of_the_first_instrument_sounds() {
    let (studio, mut instrument, mut renders) = (Studio::new(), String::new(), 0);
    let page = include_str!("../../docs/first-instrument.md");
    for block in page.split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        match language.trim() {
            "toml" => {
                instrument += text;
                studio.write("first.toml", &instrument);
            }
            "score" => studio.write("tune.txt", text),
            _ => {
                for line in text.lines().filter(|line| !line.contains(" play ")) {
                    studio.run(line);
                    if let Some(name) = line.split(' ').find(|word| word.ends_with(".wav")) {
                        assert!(
                            studio
                                .sound(name)
                                .mono()
                                .iter()
                                .any(|&sample| sample > 0.05),
                            "{line}"
                        );
                        renders += 1;
                    }
                }
            }
        }
    }
    assert_eq!(renders, 3);
}
