//! Real-time priority, for a user who may not simply take it.

use std::os::unix::fs::MetadataExt;

use crate::server::{Running, Server, wait_until};
use crate::studio::{Studio, string_with};

const REFUSAL: &str = "no real-time priority";

fn is_root(studio: &Studio) -> bool {
    studio.path("").metadata().unwrap().uid() == 0
}

/// Plays on two cores with no right to any priority.
fn play(studio: &Studio, instrument: &str) -> Running {
    let humble = match is_root(studio) {
        true => "setpriv --bounding-set -sys_nice --inh-caps -sys_nice",
        false => "",
    };
    let flags = "--host pulseaudio --buffer 2048 --threads 2";
    let line = format!("{humble} prlimit --rtprio=0 cymatic play {instrument} {flags}");
    let mut play = Running::start(studio, studio.command(&line), "play.log");
    play.wait_for("Playing");
    play
}

/// The name and priority of each real-time thread, the highest last.
fn real_time(play: &Running) -> Vec<(u32, String)> {
    let tasks = std::fs::read_dir(format!("/proc/{}/task", play.id())).unwrap();
    let mut threads = Vec::from_iter(tasks.flatten().filter_map(|task| {
        let status = std::fs::read_to_string(task.path().join("stat")).ok()?;
        let (name, rest) = status.split_once('(')?.1.rsplit_once(')')?;
        let priority = rest.split_whitespace().nth(37)?.parse().ok()?;
        (priority > 0).then(|| (priority, name.to_owned()))
    }));
    threads.sort();
    threads
}

/// None unless this is root, whom rtkit's daemon needs.
fn with_rtkit(flags: &str) -> Option<(Studio, [Server; 2])> {
    let mut studio = Some(Studio::new()).filter(is_root)?;
    (studio.environment).push(("RIG_RTKIT_FLAGS".into(), flags.into()));
    let servers = ["pulse", "rtkit"].map(|rig| Server::start(&mut studio, rig));
    Some((studio, servers))
}

#[test]
fn with_no_rtkit_it_says_so_once_and_plays_with_its_hard_limit_untouched() {
    let mut studio = Studio::new();
    let mut server = Server::start(&mut studio, "pulse");
    let mut play = play(&studio, "string.toml");
    play.wait_for("Install rtkit");
    server.kill_and_restart(&studio, || play.wait_for("Sound lost"));
    play.wait_for("Reconnected");
    let limit = |process: &str| {
        let limits = std::fs::read_to_string(format!("/proc/{process}/limits")).unwrap();
        let line = limits
            .lines()
            .find(|line| line.contains("realtime timeout"));
        line.unwrap().split_whitespace().nth(4).map(String::from)
    };
    assert_eq!(limit(&play.id().to_string()), limit("self"));
    play.signal("INT");
    assert!(play.wait());
    assert_eq!(play.log().matches(REFUSAL).count(), 1);
}

#[test]
fn rtkit_raises_the_callback_and_the_workers_and_an_overload_only_lowers_them() {
    let Some((studio, _servers)) = with_rtkit("") else {
        return;
    };
    let mut light = play(&studio, "string.toml");
    wait_until("three threads", || real_time(&light).len() == 3);
    let threads = real_time(&light);
    let rendering = ["cymatic-crew", "sound renderer"].map(|name| (4, name.to_owned()));
    assert_eq!((&threads[..2], threads[2].0), (&rendering[..], 5));
    // As after an overload that passes.
    light.signal("XCPU");
    light.wait_for("given up its real-time priority");
    wait_until("the priorities to return", || real_time(&light) == threads);
    assert!(!light.log().contains(REFUSAL));
    drop(light);

    let heavy = string_with("noise", "force = 0.1")
        .replace("format = 1", "format = 1\nrate = 192000")
        .replace(
            "size = [60]\npitch = 220",
            "size = [300, 300]\ntension = 100",
        )
        .replace("cell = [", "cell = [40, ");
    studio.write("heavy.toml", heavy);
    let mut heavy = play(&studio, "heavy.toml");
    heavy.wait_for("given up its real-time priority");
    assert_eq!(real_time(&heavy), []);
    heavy.signal("INT");
    assert!(heavy.wait());
}

#[test]
fn a_refusal_by_rtkit_is_passed_on() {
    if let Some((studio, _servers)) = with_rtkit("--threads-per-user-max=1") {
        let mut play = play(&studio, "string.toml");
        play.wait_for("rtkit refuses");
        assert!(matches!(real_time(&play)[..], [(5, _)]));
    }
}
