//! Alone in its process, so that the threads that it counts are its own.
#![cfg(target_os = "linux")]

use cymatic_lattice::Edit;
use cymatic_live::{Document, Session, SessionOptions};

/// Those that have not begun to exit: a joined thread stays listed for a moment.
fn threads() -> usize {
    const EXITING: u64 = 4;
    let tasks = std::fs::read_dir("/proc/self/task").unwrap().flatten();
    let flags = tasks.filter_map(|task| {
        let stat = std::fs::read_to_string(task.path().join("stat")).ok()?;
        let (_, after_name) = stat.rsplit_once(')')?;
        after_name.split_whitespace().nth(6)?.parse::<u64>().ok()
    });
    flags.filter(|flags| flags & EXITING == 0).count()
}

#[test]
fn dropping_a_session_in_the_middle_of_an_edit_leaves_no_thread() {
    let before = threads();
    let mut options = SessionOptions::default();
    options.threads = 2;
    let mut session = Session::new(Document::find("string").unwrap(), options).unwrap();
    let (mut output, sender) = (session.output(48_000, 0, 2).unwrap(), session.sender());
    output.process(&[], &mut [0.0; 128]);
    for value in [300.0, 400.0, 500.0] {
        let address = "string.pitch".into();
        session.edit(Edit::Set { address, value }).unwrap();
    }
    assert!(threads() >= before + 2);
    drop((session, output));
    assert_eq!(threads(), before);
    drop(sender);
}
